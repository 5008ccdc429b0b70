models:
  - name: migration_forecast_by_age
    description: >-
      One row per place, model, period, sex and five-year age group: quantiles of net migrants over
      the period, from the first 500 joint trajectories. Quantiles do not add up over ages.
    config:
      meta:
        needs: what population_forecast needs
    data_tests:
      - rows_satisfy:
          name: migration_forecast_by_age_rules
          description: A forecast is impossible.
          arguments:
            rules:
              quantiles are in order: >-
                lower_95 <= lower_80 and lower_80 <= median and median <= upper_80 and upper_80 <=
                upper_95
              quantiles are finite: isfinite(upper_95 - lower_95)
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
      - name: start_year
        description: The year in which the period starts.
      - name: year
        description: The year in which it ends, as for net_migration in migration_forecast.
      - name: sex
        description: female or male.
      - name: age
        description: The first age of the group that migrants are in at the period's end.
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
