models:
  - name: breaks
    description: >-
      One row per place, year and kind of break: a step in the counts that is no migration, or a
      shock that is no trend. No forecast carries these on.
    data_tests:
      - unique_key:
          arguments:
            columns: [dataset, location_id, year, kind]
      - steps_match_accounts:
          name: breaks_match_cohort_accounts
          description: The cohort accounts keep other people out of migration than a break has.
          config:
            severity: warn
          arguments:
            cohorts: "ref('cohorts')"
      - declared_breaks_apply:
          name: declared_breaks_are_known
          description: The settings name a break that applies to nothing.
          config:
            severity: warn
          arguments:
            locations: "ref('locations')"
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
        description: >-
          For a step in the counts, the year on whose 1 January they first have the new basis. For
          a shock, its calendar year.
      - name: kind
        description: >-
          `territory` or `recount` for a step in the counts; `mass_movement` or `mortality_crisis`
          for a shock; `definition` where a file flags a break in its events.
      - name: persons
        description: >-
          The people whom a step added, the net migrants beyond the usual, or the excess deaths.
          Null where the data cannot tell.
      - name: basis
        description: "`found` in the counts, `flagged` by the file, or `declared` in the settings."
      - name: explanation
        description: What happened, in words, with this place's own figures.
