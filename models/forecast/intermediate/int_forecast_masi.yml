models:
  - name: int_forecast_masi
    description: >-
      One row per place and year: the migration age structure index.
