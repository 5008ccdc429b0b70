models:
  - name: int_forecast_backtests
    description: >-
      One row per dataset, model, origin and horizon, with a null origin for all origins pooled.
