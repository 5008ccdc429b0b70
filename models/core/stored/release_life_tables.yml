models:
  - name: release_life_tables
    description: >-
      One row per place, year and sex of a release that gives no single-age life table: ours, in
      lists by age. Rates and survivors have seven digits, and ex is in units of 0.0001 years. Read
      marts.life_tables.
    config:
      meta:
        rows_from: [int_release_series]
