models:
  - name: stg_tidy__break_flags
    description: >-
      One row per file, place, measure and year in which the file flags a break in the series.
