models:
  - name: int_scenario_years
    description: >-
      One row per place, scenario, variant and year: the population by age and the year's accounts
      by age reached, as lists.
    config:
      meta:
        rows_from: [stg_scenarios__definitions]
