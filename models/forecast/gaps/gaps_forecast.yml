models:
  - name: gaps_forecast
    description: One row per place without a forecast, and mart.
