- id: alternatives
  title: What if?
  introduction: >-
    Counterfactuals run history again with fertility or mortality held still, or with no migration.
    Scenarios are the projections that users of this warehouse have stored.
  figures:
    - id: counterfactuals
      title: Had things stayed as they were
      units: On 1 January, in the unit of the measure shown
      is_wide: true
      needs: [counterfactuals]
      sql: |-
        select location_id, base_year, scenario, year, mean_age, poadr, share_65_plus,
            round(population)::bigint as population, fertility_dataset, is_projection
        from marts.counterfactuals
        where {{ chosen }}
        order by location_id, base_year, scenario, year
      chart:
        kind: lines
        x: year
        controls:
          - column: measure
            label: Show
            labels:
              mean_age: Mean age, years
              poadr: POADR, per 100
              share_65_plus: Aged 65 and over, %
              population: Population, persons
          - {column: base_year, label: From}
        series:
          - {column: value, where: {scenario: actual}, label: In the source, colour: ink}
          - {column: value, where: {scenario: constant_fertility}, label: Constant fertility, colour: red}
          - {column: value, where: {scenario: constant_mortality}, label: Constant mortality, colour: blue, dash: dashed}
          - {column: value, where: {scenario: zero_migration}, label: No migration, colour: green, dash: dotted}

    - id: scenarios
      title: Stored scenarios
      units: In the unit of the measure shown
      is_wide: true
      needs: [scenario_indicators, scenarios]
      if_empty: No stored scenario covers this place. Add one with agewise project.
      sql: |-
        select location_id, scenario, variant, year, poadr, oadr, mean_age,
            round(population)::bigint as population,
            round(net_migration)::bigint as net_migration,
            fertility_dataset, description as remark
        from marts.scenario_indicators
        join marts.scenarios using (dataset, location_id, scenario)
        where {{ chosen }}
        order by location_id, scenario, variant, year
      chart:
        kind: lines
        x: year
        is_projected: true
        controls:
          - {column: scenario, label: Scenario}
          - column: measure
            label: Show
            labels:
              poadr: POADR, per 100
              oadr: OADR, per 100
              mean_age: Mean age, years
              population: Population, persons
              net_migration: Net migration, persons a year
        series:
          - {column: value, where: {variant: baseline}, label: Baseline, colour: ink, dash: dashed}
          - {column: value, where: {variant: scenario}, label: Scenario, colour: red}
