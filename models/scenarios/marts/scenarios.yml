models:
  - name: scenarios
    description: >-
      One row per place and scenario: what was asked for, and which inputs were used.
    config:
      meta:
        rows_from: [stg_scenarios__definitions]
        needs: a scenario, stored by agewise project
    data_tests:
      - unique_key:
          name: scenarios_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, scenario]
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
      - name: description
        description: The scenario file's own description.
      - name: base_year
        description: The projection starts on 1 January of this year.
      - name: horizon
        description: It ends on 1 January of this year.
      - name: fertility_dataset
        description: >-
          The dataset whose fertility was used: the place's own, or the WPP dataset that lent it.
      - name: migration_schedule
        description: >-
          What spreads a total of the scenario's own by age and sex: the place's residual, its
          observed flows, or default (mostly the Western standard).
      - name: definition
        description: The keys of the scenario file, as JSON.
      - name: basis
        description: The scenario's own basis. Null if its baseline is marts.outlook.
