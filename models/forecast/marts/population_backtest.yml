models:
  - name: population_backtest
    description: >-
      One row per dataset, model, indicator and horizon: forecasts from the four origins before the
      last estimate, scored on what followed. Fertility and mortality are forecast too.
    config:
      meta:
        needs: twenty years of what a population forecast needs
    data_tests:
      - rows_satisfy:
          name: population_backtest_rules
          description: Scores contradict each other.
          arguments:
            rules:
              bias is within the error: >-
                abs(median_percent_error) <= median_absolute_percent_error + 1e-9
              the wider interval covers more: coverage_95 between coverage_80 and 100
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: model
        description: "{{ doc('forecast_model') }}"
      - name: indicator
        description: population, poat, poadr or oadr.
      - name: horizon_years
        description: 5, 10, 15 or 20. The longest has one origin.
      - name: forecasts
        description: Pairs of place and origin that were scored.
      - name: median_absolute_percent_error
        description: The median size of the median's error, in per cent of the outcome.
      - name: median_percent_error
        description: The same with its sign. Positive if forecasts were too high.
      - name: coverage_80
        description: Per cent of outcomes within the 80% interval.
      - name: coverage_95
        description: Per cent of outcomes within the 95% interval.
