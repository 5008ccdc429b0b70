models:
  - name: life_expectancy
    description: >-
      One row per place, year, sex and age (0 and 65): period life expectancy, with its sampling
      interval where deaths were counted.
    config:
      meta:
        needs: death rates, or deaths and a population, by age
    data_tests:
      - rows_satisfy:
          name: life_expectancy_is_within_its_interval
          description: An interval does not hold its life expectancy, or has one end only.
          arguments:
            rules:
              between its bounds: >-
                (lower_95 is null and upper_95 is null) or ex between lower_95 and upper_95
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: year
        description: "{{ doc('year') }}"
      - name: sex
        description: female, male or both.
      - name: age
        description: 0 or 65.
      - name: ex
        description: "{{ doc('ex') }}"
      - name: lower_95
        description: >-
          Lower end of the 95% interval for the chance in the number of deaths. Null for the UN's
          estimates, and where the source gives only rates.
      - name: upper_95
        description: Its upper end.
      - name: is_small
        description: >-
          True for a place of under 5,000 people, or a row with under 10 counted deaths. There the
          figure is unsteady, and the interval cannot be trusted.
      - name: is_projection
        description: "{{ doc('is_projection') }}"
      - name: is_graduated
        description: "{{ doc('is_graduated') }}"
