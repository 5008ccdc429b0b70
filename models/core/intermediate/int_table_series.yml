models:
  - name: int_table_series
    description: >-
      One row per place, measure, calendar year, sex and single age of offices' and users' tables,
      and one with a reason for each thing to be said of them.
    data_tests:
      - has_no_notices:
          name: tables_are_as_expected
          description: These tables were read, but need a look.
          config:
            severity: warn
