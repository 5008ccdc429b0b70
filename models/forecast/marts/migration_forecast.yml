models:
  - name: migration_forecast
    description: >-
      One row per place, model, five-year period and indicator: quantiles of migration in
      joint trajectories. Regions are summed per trajectory, so their immigration and emigration
      include moves between their own countries.
    config:
      meta:
        needs: >-
          five years of population, death rates and net migration, and fertility by age (its own,
          or from a WPP dataset)
    data_tests:
      - unique_key:
          name: migration_forecast_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, model, year, indicator]
      - flows_agree:
          name: migration_forecast_flows_agree
          description: Immigration, emigration and net migration contradict each other.
          arguments:
            places: ref('forecast_places')
      - rows_satisfy:
          name: migration_forecast_is_possible
          description: A forecast is impossible.
          arguments:
            rules:
              quantiles are in order: >-
                lower_95 <= lower_80 and lower_80 <= median and median <= upper_80 and upper_80 <=
                upper_95
              quantiles are finite: isfinite(upper_95 - lower_95)
              the world has no net migration: >-
                location_id <> 900 or indicator not like '%net_migration%'
                or greatest(-lower_95, upper_95) < 0.01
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
        description: The year in which the five-year period ends.
      - name: indicator
        description: >-
          net_migration, immigration or emigration (persons over the five years), or
          net_migration_rate (per 1,000 a year of the population that would be there at the end
          without them), in the model's periods from the last estimate. With calendar_ in front,
          the same migrants in periods that end in years divisible by 5. Without a flow file, the
          two gross flows rest on an assumed rate of turnover.
      - name: median
        description: The median of the trajectories.
      - name: lower_80
        description: Their 10th percentile.
      - name: upper_80
        description: Their 90th percentile.
      - name: lower_95
        description: Their 2.5th percentile.
      - name: upper_95
        description: Their 97.5th percentile.
      - name: uncertainty_sources
        description: "{{ doc('forecast_uncertainty_sources') }}"
      - name: fertility_dataset
        description: "{{ doc('forecast_fertility_dataset') }}"
      - name: start_year
        description: The year in which the period starts.
