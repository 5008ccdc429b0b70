models:
  - name: int_fertility_lenders
    description: >-
      One row per place: the dataset whose fertility it uses. Rates that reach its last five years
      come first, then its own, then those of the newest release of WPP.

unit_tests:
  - name: the_newest_release_lends
    description: >-
      hmd borrows from the newer release. tidy keeps its own and lends to nobody, but borrows where
      its own ended long ago. The older release does not borrow for the place that it lacks.
    model: int_fertility_lenders
    given:
      - input: "ref('locations')"
        format: csv
        rows: |
          dataset,location_id,first_year,last_year,last_observed_year
          hmd,1,1900,2021,2020
          tidy,1,1900,2021,2020
          tidy,2,1900,2021,2020
          older,1,1950,2100,2019
          older,2,1950,2100,2019
          newer,1,1950,2100,2023
          newer,2,1950,2100,2023
      - input: "ref('int_fertility_offers')"
        format: csv
        rows: |
          fertility_dataset,location_id,year,vintage,is_release
          tidy,1,2019,2020,false
          tidy,2,1990,2020,false
          older,1,2019,2019,true
          newer,1,2019,2023,true
          newer,2,2019,2023,true
    expect:
      rows:
        - {dataset: hmd, location_id: 1, fertility_dataset: newer}
        - {dataset: tidy, location_id: 1, fertility_dataset: tidy}
        - {dataset: tidy, location_id: 2, fertility_dataset: newer}
        - {dataset: older, location_id: 1, fertility_dataset: older}
        - {dataset: newer, location_id: 1, fertility_dataset: newer}
        - {dataset: newer, location_id: 2, fertility_dataset: newer}
