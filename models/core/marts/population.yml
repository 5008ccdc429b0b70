models:
  - name: population
    description: 'One row per place, year, sex and age: the population on 1 January.'
    config:
      meta:
        needs: population or exposure by age
    data_tests:
      - groups_satisfy:
          name: population_has_each_age_once
          description: A year lacks an age, or has one twice.
          arguments:
            by: [dataset, location_id, year, sex]
            rules:
              each age once: count(*) = max(age) + 1 and 2 * sum(age) = max(age) * (max(age) +
                1)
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
        description: >-
          True where the count is moved from another date, derived from exposure, or estimated
          between censuses.
