models:
  - name: ageing_components
    description: >-
      One row per place, year and prospective age group: the accounts of Dörflinger (2025), in
      persons.
    config:
      meta:
        needs: population by age in consecutive years, and deaths or death rates
        batched: true
    data_tests:
      - unique_key:
          name: ageing_components_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, year, age_group]
      - parts_sum_to_total:
          name: age_groups_balance
          description: The components of an age group do not sum to its change.
          arguments:
            parts: [population_start, cohort_turnover, -deaths, life_expectancy, migration]
            total: population_end
            tolerance: 1.0e-06
      - accounts_match_stocks:
          name: age_groups_match_the_population
          description: >-
            Following cohorts gives another age group than counting the population does.
          arguments:
            indicators: "ref('ageing_indicators')"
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
      - name: age_group
        description: working_age (15 to the threshold) or old_age.
      - name: population_start
        description: Persons in the group on 1 January.
      - name: cohort_turnover
        description: >-
          Persons who age into the group, less those who age out of it, with the threshold held
          still.
      - name: deaths
        description: Deaths in the group. They are subtracted.
      - name: life_expectancy
        description: >-
          Persons moved into the group by the change of threshold. Negative for old_age when it
          rises.
      - name: migration
        description: Net migration into the group, as a residual.
      - name: population_end
        description: Persons in the group at the end of the year, under the next threshold.
      - name: territorial_change
        description: Persons gained by a change of territory on the next 1 January.
      - name: is_projection
        description: "{{ doc('is_projection') }}"
      - name: is_graduated
        description: "{{ doc('is_graduated') }}"

unit_tests:
  - name: threshold_moves_from_67_to_68
    description: >-
      The paper's example. The 100 people aged 67 at the end of 2000 stay of working age, so the
      life-expectancy term of old age is -100.
    model: ageing_components
    given:
      - input: "ref('cohort_components')"
        rows:
          - {dataset: d, location_id: 1, year: 2000, age: 15, population_start: 120, deaths: 0,
            net_migration: 0, territorial_change: 0}
          - {dataset: d, location_id: 1, year: 2000, age: 40, population_start: 1000, deaths: 5,
            net_migration: 30, territorial_change: 0}
          - {dataset: d, location_id: 1, year: 2000, age: 67, population_start: 102, deaths: 2,
            net_migration: 0, territorial_change: 0}
          - {dataset: d, location_id: 1, year: 2000, age: 68, population_start: 90, deaths: 3,
            net_migration: 0, territorial_change: 0}
          - {dataset: d, location_id: 1, year: 2000, age: 80, population_start: 200, deaths: 20,
            net_migration: -4, territorial_change: 0}
      - input: "ref('int_thresholds')"
        rows:
          - {dataset: d, location_id: 1, year: 2000, boundary: 67}
          - {dataset: d, location_id: 1, year: 2001, boundary: 68}
      - input: "ref('locations')"
        rows:
          - {dataset: d, location_id: 1, open_age: 100}
    expect:
      rows:
        - {age_group: old_age, population_start: 290, cohort_turnover: 102, deaths: 25, life_expectancy: -100,
          migration: -4, population_end: 263}
        - {age_group: working_age, population_start: 1102, cohort_turnover: 18, deaths: 5, life_expectancy: 100,
          migration: 30, population_end: 1245}
