models:
  - name: int_labour_rates
    description: >-
      One row per source, place, year, sex, age band and one of the three measures that hours
      worked need.
unit_tests:
  - name: employment_is_a_share_of_the_labour_force
    description: >-
      It follows from unemployment, or from the employed share of the population.
    model: int_labour_rates
    given:
      - input: "ref('stg_labour__rates')"
        rows:
          - {first_age: 20, measure: unemployment_rate, value: 8}
          - {first_age: 30, measure: participation_rate, value: 80}
          - {first_age: 30, measure: employment_to_population, value: 60}
          - {first_age: 40, measure: employment_to_population, value: 70}
          - {first_age: 50, measure: participation_rate, value: 65}
    expect:
      rows:
        - {first_age: 20, measure: employment_rate, value: 92}
        - {first_age: 30, measure: participation_rate, value: 80}
        - {first_age: 30, measure: employment_rate, value: 75}
        - {first_age: 40, measure: participation_rate, value: 70}
        - {first_age: 40, measure: employment_rate, value: 100}
        - {first_age: 50, measure: participation_rate, value: 65}
    config:
      meta:
        rows_from: [stg_labour__rates]
