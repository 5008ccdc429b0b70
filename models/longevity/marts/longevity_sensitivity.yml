models:
  - name: longevity_sensitivity
    description: >-
      One row per country, growth rate and higher discount rate: the value of the forecast
      change in mortality.
    config:
      meta:
        needs: >-
          a mortality forecast, population and net migration by age, and fertility (its own
          or from a WPP dataset)
    data_tests:
      - unique_key:
          name: longevity_sensitivity_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, growth_percent, discount_percent]
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: growth_percent
        description: Yearly growth of productivity, per cent.
      - name: discount_percent
        description: Yearly social discount rate, per cent.
      - name: stable_component
        description: >-
          The part of the total due to the difference between the terminal populations.
      - name: transition_component
        description: The part of the total due to the paths towards them.
      - name: total
        description: >-
          Value under forecast mortality less that under constant mortality, in per cent of
          the latter.
      - name: stable_component_hours
        description: >-
          The stable component, in multiples of one weekly hour per consumer in the base year.
      - name: transition_component_hours
        description: The transition component, in the same unit.
      - name: total_hours
        description: The total, in the same unit.
      - name: constant_mortality_value
        description: The value under constant mortality, in the same unit.
      - name: is_central
        description: Whether these are the rates of longevity_cost.
unit_tests:
  - name: effects_are_per_cent_of_the_constant_mortality_value
    description: A loss of 150 in 3,000 is 5%.
    model: longevity_sensitivity
    given:
      - input: "ref('locations')"
        rows:
          - {dataset: d, location_id: 1}
      - input: "ref('int_longevity_results')"
        format: sql
        rows: >-
          select 'd' as dataset, 1 as location_id, 1.5 as growth_percent, 2 as discount_percent,
          [{growth_percent: 1.5, discount_percent: 2, stable: -180, transition: 30, constant_value:
          3000}] as valuations
    expect:
      rows:
        - {is_central: true, stable_component: -6, transition_component: 1, total: -5, total_hours: -150}
