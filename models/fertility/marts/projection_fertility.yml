models:
  - name: projection_fertility
    description: >-
      One row per place and year: the fertility that projections use. A place with none borrows
      the age pattern from the newest WPP dataset that has it, and takes the level from its own
      births. The rates by age are those of marts.fertility under fertility_dataset, times
      level_factor.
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
          births) or lender (it has no births to go by).

unit_tests:
  - name: a_borrowed_level_carries_on_without_a_jump
    description: >-
      The factor is held before the first births and after the last, and interpolated between. A
      year without a birth is not carried on.
    model: projection_fertility
    given:
      - input: "ref('locations')"
        rows:
          - {dataset: hmd, location_id: 1, last_observed_year: 2004}
      - input: "ref('int_fertility_lenders')"
        rows:
          - {dataset: hmd, location_id: 1, fertility_dataset: wpp}
      - input: "ref('int_fertility_offers')"
        format: csv
        rows: |
          fertility_dataset,location_id,year,tfr,vintage
          wpp,1,2000,2,2002
          wpp,1,2001,2,2002
          wpp,1,2002,2,2002
          wpp,1,2003,2,2002
          wpp,1,2004,2,2002
          wpp,1,2005,4,2002
      - input: "ref('int_fertility_levels')"
        format: csv
        rows: |
          dataset,location_id,year,level_factor
          hmd,1,2001,1
          hmd,1,2003,0.5
          hmd,1,2004,0
    expect:
      rows:
        - {year: 2000, tfr: 2, level_source: nearest_births, is_projection: false}
        - {year: 2001, tfr: 2, level_source: own_births, is_projection: false}
        - {year: 2002, tfr: 1.5, level_source: nearest_births, is_projection: false}
        - {year: 2003, tfr: 1, level_source: own_births, is_projection: false}
        - {year: 2004, tfr: 0, level_source: own_births, is_projection: false}
        - {year: 2005, tfr: 2, level_source: nearest_births, is_projection: true}
