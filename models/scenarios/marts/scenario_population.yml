models:
  - name: scenario_population
    description: >-
      One row per place, scenario, variant, year, sex and age: the projected population.
    config:
      meta:
        rows_from: [stg_scenarios__definitions]
        needs: a scenario, stored by agewise project
        batched: true
    data_tests:
      - rows_satisfy:
          name: scenario_counts_are_possible
          description: A projected count is negative, or is not a number.
          arguments:
            rules:
              the count is possible: population >= 0 and isfinite(population)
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
      - name: year
        description: "{{ doc('year') }}"
      - name: sex
        description: "{{ doc('sex') }}"
      - name: age
        description: "{{ doc('age') }}"
      - name: population
        description: Persons on 1 January.
