models:
  - name: migration_flow_rates
    description: >-
      One row per place, model and past five-year period: the net migration rate that the model is
      fitted to, split into its two flows. Rates are crude for agnostic, and otherwise
      standardised to the last observed age structure.
    config:
      meta:
        needs: >-
          five years of population, death rates and net migration, and fertility by age (its own,
          or from a WPP dataset)
    data_tests:
      - rows_satisfy:
          name: flow_rates_are_possible
          description: A flow is negative.
          arguments:
            rules:
              no flow is negative: inflow_rate >= 0 and outflow_rate >= 0
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: model
        description: "{{ doc('forecast_model') }}"
      - name: start_year
        description: The year in which the period starts.
      - name: year
        description: The year in which it ends.
      - name: inflow_rate
        description: Immigrants per 1,000 people at risk a year.
      - name: outflow_rate
        description: Emigrants per 1,000 people at risk a year.
      - name: net_migration_rate
        description: The inflow rate less the outflow rate.
      - name: flow_split
        description: "{{ doc('forecast_flow_split') }}"
