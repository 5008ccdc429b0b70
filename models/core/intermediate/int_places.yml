models:
  - name: int_places
    description: One row per place of any source.
    data_tests:
      - unique_key:
          name: int_places_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id]
