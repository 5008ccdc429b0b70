models:
  - name: cohort_components
    description: >-
      One row per place, year, sex and cohort: what happened to it between two 1 Januaries. Deaths
      are split into Lexis triangles, and migration is what remains.
    config:
      meta:
        needs: population by age in consecutive years, and deaths or death rates
        batched: true
    data_tests:
      - parts_sum_to_total:
          name: cohorts_balance
          description: A cohort does not balance, or one of its components is missing.
          arguments:
            parts: [population_start, -deaths, net_migration]
            total: population_end
            tolerance: 1.0e-06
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
        description: >-
          The age that the cohort has reached at the end of the year. The highest is an open group.
      - name: population_start
        description: >-
          Persons on 1 January, a year younger than age. At age 0 these are the year's births.
      - name: deaths
        description: Deaths of the cohort in the year, at either of its two ages.
      - name: net_migration
        description: >-
          Immigrants less emigrants, as a residual. It takes in any error in the other columns.
      - name: population_end
        description: Persons on 31 December, on the territory of this year.
      - name: territorial_change
        description: Persons gained by a change of territory or coverage on the next 1 January.
      - name: is_projection
        description: "{{ doc('is_projection') }}"
      - name: is_graduated
        description: "{{ doc('is_graduated') }}"

unit_tests:
  - name: deaths_follow_cohorts
    description: >-
      Half of the 10 deaths at age 1 fall on each of two equal cohorts, so that neither seems
      to migrate. The open group gains 5 migrants.
    model: cohort_components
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
      - input: "ref('int_births')"
        rows:
          - {dataset: d, location_id: 1, year: 2000, births_female: 90}
      - input: "ref('locations')"
        rows:
          - {dataset: d, location_id: 1, open_age: 2}
    expect:
      rows:
        - {age: 0, population_start: 90, deaths: 0, net_migration: 0}
        - {age: 1, population_start: 105, deaths: 5, net_migration: 0}
        - {age: 2, population_start: 150, deaths: 25, net_migration: 5}
