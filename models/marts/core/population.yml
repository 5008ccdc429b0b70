models:
  - name: population
    description: 'One row per place, year, sex and age: the population on 1 January.'
    config:
      meta:
        needs: population or exposure by age
    data_tests:
      - unique_key:
          name: population_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, year, sex, age]
      - rows_satisfy:
          name: population_is_possible
          description: A population is negative or not a number.
          arguments:
            rules:
              finite and not negative: population >= 0 and isfinite(population)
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
      - name: sex
        description: "{{ doc('sex') }}"
      - name: age
        description: "{{ doc('age') }}"
      - name: population
        description: Persons on 1 January.
      - name: is_projection
        description: "{{ doc('is_projection') }}"
      - name: is_graduated
        description: "{{ doc('is_graduated') }}"
      - name: is_derived
        description: True where the count is derived from exposure or mid-year population.
