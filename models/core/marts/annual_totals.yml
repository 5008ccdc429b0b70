models:
  - name: annual_totals
    description: >-
      One row per place and year: population and vital events for all ages together. A column
      is null where the dataset cannot give it.
    config:
      meta:
        needs: any input
    data_tests:
      - unique_key:
          name: annual_totals_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, year]
      - groups_satisfy:
          name: totals_are_in_the_same_units
          description: Births or deaths are out of all proportion to the population. Are thousands
            mixed with persons?
          arguments:
            by: [dataset, location_name]
            rules:
              births between 0.2 and 500 per 1,000: coalesce(avg(births) + 5 >= 0.0002 * avg(population)
                and avg(births / population) <= 0.5, true)
              deaths between 0.2 and 500 per 1,000: coalesce(avg(deaths) + 5 >= 0.0002 * avg(population)
                and avg(deaths / population) <= 0.5, true)
          config:
            where: population > 0
      - residual_matches_source:
          name: residual_migration_is_near_the_source
          description: >-
            Residual migration differs from the source's total by more than 1 per 1,000 people
            a year (5 for graduated ones), beyond rounding.
          arguments:
            per_thousand: 1
            graduated_per_thousand: 5
          config:
            severity: warn
      - residual_matches_source:
          name: residual_migration_is_possible
          description: >-
            Residual migration differs from the source's total by more than 50 per 1,000 people
            a year. The files do not belong together.
          arguments:
            per_thousand: 50
            graduated_per_thousand: 50
      - parts_fit_their_whole:
          name: parts_fit_their_whole
          description: >-
            The parts of a place do not add up to it, within 1%. Is one missing, or given twice?
          arguments:
            locations: "ref('locations')"
          config:
            severity: warn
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
      - name: population
        description: Persons on 1 January.
      - name: births
        description: Live births in the year.
      - name: births_female
        description: Girls born in the year.
      - name: births_male
        description: Boys born in the year.
      - name: deaths
        description: Deaths in the year.
      - name: net_migration
        description: "Immigrants less emigrants: the source's total, or else the residual."
      - name: residual_migration
        description: The sum of cohort_components.net_migration.
      - name: tfr
        description: Total fertility, in births per woman.
      - name: sex_ratio_at_birth
        description: Boys born for each girl.
      - name: e0
        description: Life expectancy at birth for both sexes, in years.
      - name: births_source
        description: >-
          source, fertility (rates times women) or age_0 (infants and their deaths, with no migration).
      - name: net_migration_source
        description: source or residual.
      - name: is_projection
        description: "{{ doc('is_projection') }}"
      - name: is_graduated
        description: "{{ doc('is_graduated') }}"
