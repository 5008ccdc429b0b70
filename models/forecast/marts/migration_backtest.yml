models:
  - name: migration_backtest
    description: >-
      One row per dataset, model and horizon: out-of-sample scores of net migration rates, pooled
      over the four origins before the last estimate. Nothing is fitted on data after an origin.
    config:
      meta:
        needs: >-
          20 years of population, death rates and net migration, and fertility by age (its own, or
          from a WPP dataset)
    data_tests:
      - unique_key:
          name: migration_backtest_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, model, horizon_years]
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: model
        description: "{{ doc('forecast_model') }}"
      - name: horizon_years
        description: "{{ doc('forecast_horizon_years') }}"
      - name: forecasts
        description: "{{ doc('forecast_forecasts') }}"
      - name: mae
        description: "{{ doc('forecast_mae') }}"
      - name: lmae
        description: "{{ doc('forecast_lmae') }}"
      - name: mase
        description: "{{ doc('forecast_mase') }}"
      - name: coverage_95
        description: "{{ doc('forecast_coverage_95') }}"
      - name: half_width
        description: "{{ doc('forecast_half_width') }}"
      - name: interval_score
        description: "{{ doc('forecast_interval_score') }}"
      - name: mae_person_years
        description: "{{ doc('forecast_mae_person_years') }}"
