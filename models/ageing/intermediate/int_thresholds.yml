models:
  - name: int_thresholds
    description: >-
      One row per place and year: the prospective old-age threshold, and the life table it comes
      from.
    data_tests:
      - unique_key:
          name: int_thresholds_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, year]

unit_tests:
  - name: threshold_is_the_last_crossing
    description: >-
      Life expectancy starts below 15, rises, and falls through 15 a quarter of the way from 2
      to 3. The closing 1 January uses the year before.
    model: int_thresholds
    given:
      - input: "ref('life_tables')"
        rows:
          - {dataset: d, location_id: 1, year: 2000, sex: both, age: 0, ex: 14}
          - {dataset: d, location_id: 1, year: 2000, sex: both, age: 1, ex: 20}
          - {dataset: d, location_id: 1, year: 2000, sex: both, age: 2, ex: 15.25}
          - {dataset: d, location_id: 1, year: 2000, sex: both, age: 3, ex: 14.25}
      - input: "ref('annual_totals')"
        rows:
          - {dataset: d, location_id: 1, year: 2000}
          - {dataset: d, location_id: 1, year: 2001}
      - input: "ref('locations')"
        rows:
          - {dataset: d, location_id: 1, last_year: 2001}
    expect:
      rows:
        - {year: 2000, life_table_year: 2000, poat: 2.25}
        - {year: 2001, life_table_year: 2000, poat: 2.25}
