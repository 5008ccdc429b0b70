models:
  - name: ageing_decomposition
    description: >-
      One row per place, method and period: the change in POADR and its drivers, in percentage
      points. For any other period use the function marts.decompose.
    config:
      meta:
        needs: population by age in consecutive years, and deaths or death rates
    data_tests:
      - unique_key:
          name: ageing_decomposition_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, method, start_year, end_year]
      - parts_sum_to_total:
          name: effects_sum_to_the_change
          description: The effects do not sum to the change in POADR.
          arguments:
            parts: [cohort_turnover, deaths, life_expectancy, migration, territorial_change]
            total: poadr_end - poadr_start
      - plausible_or_cautioned:
          name: ageing_effects_are_plausible
          description: A single effect is over 1,000 points.
          arguments:
            cautions: ref('ageing_cautions')
            reasons: [endpoint_weights_mislead, catastrophic_mortality, small_population]
            rules:
              no effect is over 1,000 points: >-
                greatest(abs(cohort_turnover), abs(deaths), abs(life_expectancy), abs(migration)) <= 1000
          config: {severity: warn, tags: [plausibility]}
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: method
        description: >-
          endpoint weights the summed components by the period's two ends, as the paper does.
          chained weights each year by itself, so that periods add up.
      - name: start_year
        description: The period starts on 1 January of this year.
      - name: end_year
        description: The period ends on 1 January of this year.
      - name: total
        description: Change in POADR, in percentage points.
      - name: cohort_turnover
        description: Effect of cohorts reaching age 15 and the threshold.
      - name: deaths
        description: Effect of deaths.
      - name: life_expectancy
        description: Effect of the moving threshold. Negative when it rises.
      - name: migration
        description: Direct effect of net migration.
      - name: territorial_change
        description: Effect of changes of territory. Zero unless an HMD population marks one.
      - name: poadr_start
        description: POADR at the start.
      - name: poadr_end
        description: POADR at the end.
      - name: is_projection
        description: True if the period includes projected years.
      - name: is_graduated
        description: "{{ doc('is_graduated') }}"

unit_tests:
  - name: methods_weight_differently
    description: >-
      The old double in the first year, and migrants double those of working age in the second.
    model: ageing_decomposition
    given:
      - input: "ref('ageing_components')"
        rows:
          - {dataset: d, location_id: 1, year: 2000, age_group: old_age, population_start: 16,
            cohort_turnover: 16, deaths: 0, life_expectancy: 0, migration: 0, population_end: 32,
            territorial_change: 0}
          - {dataset: d, location_id: 1, year: 2000, age_group: working_age, population_start: 64,
            cohort_turnover: 0, deaths: 0, life_expectancy: 0, migration: 0, population_end: 64,
            territorial_change: 0}
          - {dataset: d, location_id: 1, year: 2001, age_group: old_age, population_start: 32,
            cohort_turnover: 0, deaths: 0, life_expectancy: 0, migration: 0, population_end: 32,
            territorial_change: 0}
          - {dataset: d, location_id: 1, year: 2001, age_group: working_age, population_start: 64,
            cohort_turnover: 0, deaths: 0, life_expectancy: 0, migration: 64, population_end: 128,
            territorial_change: 0}
      - input: "ref('int_periods')"
        rows:
          - {dataset: d, location_id: 1, start_year: 2000, end_year: 2002}
      - input: "ref('locations')"
        rows:
          - {dataset: d, location_id: 1}
    expect:
      rows:
        - {method: endpoint, total: 0, cohort_turnover: 18.75, migration: -18.75}
        - {method: chained, total: 0, cohort_turnover: 25, migration: -25}
