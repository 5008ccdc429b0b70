models:
  - name: int_fertility_used
    description: >-
      One row per place and year of its lender: its own or borrowed fertility, before any forecast.

unit_tests:
  - name: a_borrowed_level_carries_on_without_a_jump
    description: >-
      The factor is held before the first births and after the last, and interpolated between. A
      year without a birth is not carried on.
    model: int_fertility_used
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
