models:
  - name: int_source_totals
    description: >-
      One row per place and calendar year, with the totals that the source states.
    data_tests:
      - unique_key:
          name: int_source_totals_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, year]
