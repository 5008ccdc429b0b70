models:
  - name: int_release_series
    description: >-
      One row per place, year and sex of a WPP release, with lists by single age. Deaths are
      mx times exposure times deaths_scale, which brings them to the source's total.
    config:
      meta:
        rows_from: [int_release_tables]
