models:
  - name: mortality_paths
    description: >-
      One row per country, year and sex: its forecast life table, in lists by age, with ex in
      units of 0.0001 years. Read marts.forecast_life_tables.
