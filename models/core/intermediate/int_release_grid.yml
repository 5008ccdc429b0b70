models:
  - name: int_release_grid
    description: >-
      One row per place, year, sex and age of a WPP release, with what its files do not give on the
      grid. Exposure is the mid-year population.
    data_tests:
      - keeps_group_totals:
          name: graduation_keeps_totals
          description: >-
            Single ages must sum to the source's age groups, and none may be negative.
          arguments:
            tables: "ref('int_release_tables')"
