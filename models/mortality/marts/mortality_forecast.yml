models:
  - name: mortality_forecast
    description: >-
      One row per country, year and sex: forecast life expectancy at birth, from the last
      year fitted.
    config:
      meta:
        needs: death rates by age and sex
    data_tests:
      - unique_key:
          name: mortality_forecast_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, year, sex]
      - plausible_or_cautioned:
          name: mortality_forecast_is_plausible
          description: Forecast life expectancy is beyond belief.
          arguments:
            cautions: ref('mortality_cautions')
            reasons: [mortality_forecast_falls, mortality_forecast_runs_away]
            rules:
              life expectancy from 2050 to 2100 is between 45 and 102: >-
                year not between 2050 and 2100 or e0 between 45 and 102
              no bound is above 130: e0_upper_95 < 130
          config: {severity: warn, tags: [plausibility]}
      - rows_satisfy:
          name: mortality_forecast_rules
          description: A forecast is missing, or lies outside its intervals.
          arguments:
            rules:
              the 80% interval holds the forecast: e0 between e0_lower_80 and e0_upper_80
              the 95% interval holds the 80% interval: e0_lower_95 between 0 and e0_lower_80
                and e0_upper_95 >= e0_upper_80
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
        description: female or male.
      - name: e0
        description: The central forecast of period life expectancy at birth, in years.
      - name: e0_lower_80
        description: Lower bound of the 80% prediction interval.
      - name: e0_upper_80
        description: Upper bound of the 80% prediction interval.
      - name: e0_lower_95
        description: Lower bound of the 95% prediction interval.
      - name: e0_upper_95
        description: Upper bound of the 95% prediction interval.
      - name: is_mortality_rising
        description: >-
          Whether this sex's central e0 ends below where it starts. The common factor model does
          that where it carries a war or an epidemic on.
      - name: model
        description: pooled or common_factor.
      - name: pool
        description: >-
          The dataset whose countries the pooled model learnt from, or stored for the parameters
          that come with agewise. Null for the common factor model.
