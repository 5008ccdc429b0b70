models:
  - name: computed_life_tables
    description: >-
      One row per place, year, sex and age of the life tables made from national rates. Read
      marts.life_tables.
    config:
      meta:
        batched: true

unit_tests:
  - name: life_table_by_hand
    description: >-
      A rate of 2/3 halves the survivors in a year. The open group lives 1 / mx years.
    model: computed_life_tables
    given:
      - input: "ref('int_hmd_single_ages')"
        rows: []
      - input: "ref('int_given_life_tables')"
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
        - {age: 0, lx: 100000, ex: 3.75}
        - {age: 1, lx: 100000, ex: 2.75}
        - {age: 2, lx: 50000, ex: 4}
