models:
  - name: int_given_life_tables
    description: One row per place, year, sex and age of the life tables that sources give.
    data_tests:
      - agrees_with_own_life_table:
          name: given_life_tables_agree_with_ours
          description: >-
            The source's life expectancy differs by over 0.1 years from what its death rates give.
          arguments:
            tolerance: 0.1
          config:
            severity: warn
