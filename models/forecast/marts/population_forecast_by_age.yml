models:
  - name: population_forecast_by_age
    description: >-
      One row per place, model, year, sex and five-year age group: quantiles of the population on 1
      January, from the first 500 joint trajectories. Quantiles do not add up over ages.
    config:
      meta:
        needs: what population_forecast needs
    data_tests:
      - rows_satisfy:
          name: population_forecast_by_age_rules
          description: A forecast is impossible.
          arguments:
            rules:
              quantiles are in order: >-
                lower_95 <= lower_80 and lower_80 <= median and median <= upper_80 and upper_80 <=
                upper_95
              quantiles are finite: isfinite(upper_95 - lower_95)
              nothing is negative: lower_95 >= 0
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: model
        description: "{{ doc('forecast_model') }}"
      - name: year
        description: Every year divisible by 5, from the origin to forecast.end_year.
      - name: sex
        description: female or male.
      - name: age
        description: The first age of the group. The last group is open.
      - name: median
        description: The median of the trajectories, in persons.
      - name: lower_80
        description: Their 10th percentile.
      - name: upper_80
        description: Their 90th percentile.
      - name: lower_95
        description: Their 2.5th percentile.
      - name: upper_95
        description: Their 97.5th percentile.
