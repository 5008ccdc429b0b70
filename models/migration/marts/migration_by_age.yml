models:
  - name: migration_by_age
    description: >-
      One row per country, year, sex and single age: modelled immigration, emigration and net
      migration, in persons. Nobody moves above age 75.
    config:
      meta:
        needs: a population and net migration, given or as a residual, for the same year
    data_tests:
      - profiles_sum_to_totals:
          name: migration_profiles_sum_to_totals
          description: Migration by age and sex does not sum to the year's totals.
          arguments:
            schedules: "ref('migration_schedules')"
      - rows_satisfy:
          name: migration_flows_are_sound
          description: A flow is negative or not a number, or lies above age 75.
          arguments:
            rules:
              flows are numbers: isfinite(immigration + emigration + net_migration)
              flows are not negative: least(immigration, emigration) >= 0
              nobody moves above 75: age <= 75 or immigration + emigration = 0
      - migration_is_continuous:
          name: migration_does_not_jump_at_the_seam
          description: >-
            Flows, or gains and losses by age, triple or fall to a third from the last estimate to
            the first projected year, though the net total hardly changes.
          config: {severity: warn, tags: [plausibility]}
          arguments:
            locations: "ref('locations')"
            cautions: "ref('migration_cautions')"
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
        description: Calendar year.
      - name: sex
        description: "{{ doc('sex') }}"
      - name: age
        description: >-
          Age reached by the end of the year. The highest is an open group; see locations.open_age.
      - name: immigration
        description: Immigrants in the model.
      - name: emigration
        description: Emigrants in the model.
      - name: net_migration
        description: Immigration less emigration. It sums to the year's net migration.
      - name: empties_cohort
        description: >-
          True where the schedule would take more people than the cohort has. The excess leaves
          from other cohorts, as far as they have anyone left.
      - name: is_projection
        description: "{{ doc('is_projection') }}"
