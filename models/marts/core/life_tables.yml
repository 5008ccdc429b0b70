models:
  - name: life_tables
    description: >-
      One row per place, year, sex and age: period life tables. The source's own are used where
      it gives them.
    config:
      meta:
        needs: death rates, or deaths and a population, by age
        batched: true
    data_tests:
      - unique_key:
          name: life_tables_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, year, sex, age]
      - rows_satisfy:
          name: life_tables_are_consistent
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
      - name: year
        description: "{{ doc('year') }}"
      - name: sex
        description: female, male or both.
      - name: age
        description: "{{ doc('age') }}"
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
      - name: is_graduated
        description: "{{ doc('is_graduated') }}"
      - name: is_smoothed
        description: >-
          True where the rate comes from Kannisto's curve or from other years, for want of deaths.
      - name: is_from_source
        description: True where the source gives the whole table.

unit_tests:
  - name: life_table_by_hand
    description: >-
      A rate of 2/3 halves the survivors in a year. The open group lives 1 / mx years.
    model: life_tables
    given:
      - input: "ref('int_given_life_tables')"
        rows: []
      - input: "ref('int_graduated_grid')"
        rows: []
      - input: "ref('locations')"
        rows:
          - {dataset: d, location_id: 1, open_age: 2}
      - input: "ref('int_smoothed_rates')"
        rows:
          - {dataset: d, location_id: 1, year: 2000, sex: male, age: 0, mx: 0}
          - {dataset: d, location_id: 1, year: 2000, sex: male, age: 1, mx: 0.6666666666666666}
          - {dataset: d, location_id: 1, year: 2000, sex: male, age: 2, mx: 0.25}
    expect:
      rows:
        - {age: 0, qx: 0, lx: 100000, person_years: 100000, ex: 3.75}
        - {age: 1, qx: 0.5, lx: 100000, person_years: 75000, ex: 2.75}
        - {age: 2, qx: 1, lx: 50000, person_years: 200000, ex: 4}
