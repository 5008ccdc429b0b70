models:
  - name: mortality_paths
    description: >-
      One row per country, year and sex: its forecast life table, in lists by age. Read
      marts.forecast_life_tables.
