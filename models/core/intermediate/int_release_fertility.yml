models:
  - name: int_release_fertility
    description: >-
      One row per place, calendar year and single age of mother, where a WPP release gives fertility
      in groups or as shares.
    config:
      meta:
        rows_from: [int_release_tables]
