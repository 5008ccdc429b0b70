models:
  - name: cohorts
    description: >-
      One row per place, year, sex and age reached: the stocks and deaths of each cohort. Read
      marts.cohort_components.
    config:
      meta:
        batched: true

unit_tests:
  - name: deaths_follow_cohorts
    description: >-
      Half of the 10 deaths at age 1 fall on each of two equal cohorts. The open group keeps its
      own.
    model: cohorts
    given:
      - input: "ref('deaths')"
        rows:
          - {dataset: d, location_id: 1, year: 2000, sex: female, age: 0, deaths: 0, exposure: 100}
          - {dataset: d, location_id: 1, year: 2000, sex: female, age: 1, deaths: 10, exposure: 100}
          - {dataset: d, location_id: 1, year: 2000, sex: female, age: 2, deaths: 20, exposure: 100}
      - input: "ref('population')"
        rows:
          - {dataset: d, location_id: 1, year: 2000, sex: female, age: 0, population: 105}
          - {dataset: d, location_id: 1, year: 2000, sex: female, age: 1, population: 100}
          - {dataset: d, location_id: 1, year: 2000, sex: female, age: 2, population: 50}
      - input: "ref('int_year_ends')"
        rows:
          - {dataset: d, location_id: 1, year: 2000, sex: female, age: 0, population_end: 90}
          - {dataset: d, location_id: 1, year: 2000, sex: female, age: 1, population_end: 100}
          - {dataset: d, location_id: 1, year: 2000, sex: female, age: 2, population_end: 130}
      - input: "ref('int_table_series')"
        rows: []
      - input: "ref('int_births')"
        rows:
          - {dataset: d, location_id: 1, year: 2000, births_female: 90}
      - input: "ref('locations')"
        rows:
          - {dataset: d, location_id: 1, open_age: 2}
    expect:
      rows:
        - {age: 0, population_start: 90, deaths: 0}
        - {age: 1, population_start: 105, deaths: 5}
        - {age: 2, population_start: 150, deaths: 25}
