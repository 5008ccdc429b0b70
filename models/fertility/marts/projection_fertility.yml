models:
  - name: projection_fertility
    description: >-
      One row per place and year: the fertility that projections use. A place with none borrows
      the age pattern from the newest WPP dataset that has it, and takes the level from its own
      births. The rates by age are those of marts.fertility under fertility_dataset and
      pattern_year, times level_factor.
      Past a borrower's data the level is that of fertility_forecast. Projections of
      the future read marts.outlook instead.
    config:
      meta:
        needs: fertility by age, or population by age and a WPP dataset to borrow fertility from
    data_tests:
      - unique_key:
          name: projection_fertility_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, year]
      - rows_satisfy:
          name: fertility_is_plausible
          description: A total fertility rate is beyond any that a population has had.
          arguments:
            rules:
              the TFR is at most 10: tfr <= 10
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
      - name: year
        description: Calendar year. Borrowed fertility has the years of its lender.
      - name: tfr
        description: >-
          Births per woman: the sum of the rates by age.
      - name: sex_ratio_at_birth
        description: Boys born per girl.
      - name: fertility_dataset
        description: >-
          The dataset whose fertility was used: the place's own, or the WPP dataset that lent it.
      - name: is_projection
        description: True for years whose level is projected.
      - name: level_factor
        description: What the rates of fertility_dataset are multiplied by. 1 for a place's own.
      - name: level_source
        description: >-
          own_rates, own_births (this year's), nearest_births (the factor of the nearest years with
          births), lender (it has no births to go by) or forecast (a borrower's years to come).
      - name: pattern_year
        description: >-
          The year of the rates by age. It is the row's own, except for up to ten years in which
          births are known and rates are no longer.
