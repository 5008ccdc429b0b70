models:
  - name: migration_backtest_origins
    description: >-
      One row per dataset, model, origin and horizon: the scores that migration_backtest pools.
    config:
      meta:
        needs: >-
          20 years of population, death rates and net migration, and fertility by age (its own, or
          from a WPP dataset)
    data_tests:
      - rows_satisfy:
          name: backtest_chains_have_converged
          description: The Markov chains have not converged. Raise forecast.max_iterations.
          arguments:
            rules:
              R-hat is under 1.05: max_r_hat < 1.05
              the effective sample size is over 100: min_effective_sample_size > 100
          config:
            where: model <> 'persistence'
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: model
        description: "{{ doc('forecast_model') }}"
      - name: origin_year
        description: >-
          The year forecast from. Where places' estimates end in different years, that of the most
          recent.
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
      - name: flow_split
        description: "{{ doc('forecast_flow_split') }}"
      - name: max_r_hat
        description: "{{ doc('forecast_max_r_hat') }}"
      - name: min_effective_sample_size
        description: "{{ doc('forecast_min_effective_sample_size') }}"
