models:
  - name: int_mortality_backtest
    description: >-
      One row per country, model and sex: the scores of a forecast from the backtest year.
