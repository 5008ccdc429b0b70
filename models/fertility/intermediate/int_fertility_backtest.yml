models:
  - name: int_fertility_backtest
    description: >-
      One row per model, place, past origin and horizon: the TFR that was forecast, and the one
      observed.
    config:
      meta:
        rows_from: [int_fertility_used]
