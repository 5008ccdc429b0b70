models:
  - name: scenario_decomposition
    description: >-
      One row per place, scenario, variant, method and period: the change in POADR and its
      drivers, in percentage points, for each decade and from the base year to the horizon.
    config:
      meta:
        rows_from: [stg_scenarios__definitions]
        needs: a scenario, stored by agewise project
        batched: true
    data_tests:
      - unique_key:
          name: scenario_decomposition_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, scenario, variant, method, start_year, end_year]
      - parts_sum_to_total:
          name: scenario_effects_sum_to_the_change
          description: The effects do not sum to the change in POADR.
          arguments:
            parts: [cohort_turnover, deaths, life_expectancy, migration, territorial_change]
            total: poadr_end - poadr_start
            tolerance: 1.0e-6
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: scenario
        description: The name of the scenario.
      - name: variant
        description: baseline for the source's own course, scenario for the user's paths.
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
