models:
  - name: abridged_life_tables
    description: >-
      One row per place, five-year period, sex and age group: life tables in a five-year source's
      own grain.
    config:
      meta:
        rows_from: [abridged_survivors]
        needs: death rates for five-year periods
    data_tests:
      - rows_satisfy:
          name: abridged_life_tables_are_consistent
          description: The columns of a life table contradict each other.
          arguments:
            rules:
              qx is a probability: qx between 0 and 1
              deaths are survivors times qx: abs(dx - lx * qx) <= 2
              life expectancy is possible: ex between 0 and 200
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: start_year
        description: >-
          The period starts on 1 January in WPP 2022, and at mid-year in other releases.
      - name: end_year
        description: The period ends at the same date in this year.
      - name: sex
        description: female, male, or both where the source has such rates.
      - name: age
        description: 'First age of the group: 0, 1, 5, 10 and so on.'
      - name: age_span
        description: Width of the group in years. Null for the open group.
      - name: mx
        description: "{{ doc('mx') }}"
      - name: qx
        description: "{{ doc('qx') }}"
      - name: ax
        description: "{{ doc('ax') }}"
      - name: lx
        description: "{{ doc('lx') }}"
      - name: dx
        description: "{{ doc('dx') }}"
      - name: person_years
        description: "{{ doc('person_years') }}"
      - name: ex
        description: "{{ doc('ex') }}"
      - name: is_projection
        description: "{{ doc('is_projection') }}"
