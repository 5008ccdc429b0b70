models:
  - name: counterfactuals
    description: >-
      One row per place, base year, scenario and year: the population on 1 January, had fertility
      or mortality stayed as in the base year, or migration stopped.
    config:
      meta:
        needs: >-
          population and deaths by age, and fertility by age of its own or from a WPP dataset,
          from the base year on
    data_tests:
      - unique_key:
          name: counterfactuals_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, base_year, scenario, year]
      - matches_rows:
          name: actual_retraces_the_population
          description: The actual scenario departs from the recorded population.
          arguments:
            other: ref('ageing_indicators')
            keys: [dataset, location_id, year]
            columns: [population, mean_age, share_65_plus]
          config:
            where: scenario = 'actual' and population > 1e-6
      - plausible_or_cautioned:
          name: counterfactuals_are_plausible
          description: A counterfactual population is emptied, or mostly old.
          arguments:
            cautions: ref('projection_cautions')
            reasons: [catastrophic_mortality, small_population]
            rules:
              people are left: population >= 1
              the old do not outnumber those of working age: coalesce(poadr, 0) <= 100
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
      - name: base_year
        description: >-
          The projection starts on 1 January of this year: the setting, or the first complete year
          after it.
      - name: scenario
        description: actual, constant_fertility, constant_mortality or zero_migration.
      - name: year
        description: "{{ doc('year') }}"
      - name: population
        description: Persons on 1 January.
      - name: mean_age
        description: Mean age in years.
      - name: median_age
        description: Median age in years.
      - name: share_65_plus
        description: Per cent aged 65 and over.
      - name: support_ratio
        description: People aged 15-64 for each person aged 65 and over.
      - name: poat
        description: >-
          Prospective old-age threshold. Under constant mortality it is the base year's.
      - name: poadr
        description: >-
          People above the prospective threshold per 100 between age 15 and the threshold.
      - name: fertility_dataset
        description: >-
          The dataset whose fertility was used: the place's own, or the WPP dataset that lent it.
      - name: is_projection
        description: "{{ doc('is_projection') }}"
      - name: is_graduated
        description: "{{ doc('is_graduated') }}"
      - name: migration_assumption
        description: >-
          How the recorded migrants are kept: as numbers or, where those would drain a cohort, as
          rates, or inflows_as_numbers with outflows as rates. none under zero_migration.
