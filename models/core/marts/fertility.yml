models:
  - name: fertility
    description: One row per place, year and age of mother.
    config:
      meta:
        needs: fertility rates by age
    data_tests:
      - unique_key:
          name: fertility_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, year, age]
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: year
        description: "{{ doc('year') }}"
      - name: age
        description: Age of the mother in completed years.
      - name: fertility_rate
        description: Births per woman of this age in the year.
      - name: is_projection
        description: "{{ doc('is_projection') }}"
      - name: is_graduated
        description: "{{ doc('is_graduated') }}"
