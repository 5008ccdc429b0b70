models:
  - name: cohort_components
    description: >-
      One row per place, year, sex and cohort: what happened to it between two 1 Januaries. Deaths
      are split into Lexis triangles, and migration is what remains.
    config:
      meta:
        needs: population by age in consecutive years, and deaths or death rates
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
        description: >-
          Persons gained by a change of territory or a recount on the next 1 January. See breaks.
      - name: is_projection
        description: "{{ doc('is_projection') }}"
      - name: is_graduated
        description: "{{ doc('is_graduated') }}"
