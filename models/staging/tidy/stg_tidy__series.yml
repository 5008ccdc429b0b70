models:
  - name: stg_tidy__series
    description: >-
      One row per place, measure, year, way of dating it, sex and age group of an office's or a
      user's table. The value is null where its cell is missing or suppressed.
