models:
  - name: projection_fertility
    description: >-
      One row per place and year: the fertility that projections use. A place with none borrows
      from the newest WPP dataset that has it. The rates by age are in marts.fertility under
      fertility_dataset.
    config:
      meta:
        reads_other_datasets: to_borrow
        needs: fertility by age, or population by age and a WPP dataset to borrow fertility from
    data_tests:
      - unique_key:
          name: projection_fertility_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, year]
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
        description: True for the projected years of fertility_dataset.

unit_tests:
  - name: the_newest_release_lends
    description: >-
      hmd borrows from the newer release. tidy keeps its own, and lends to nobody. The older
      release does not borrow for the place that it lacks.
    model: projection_fertility
    given:
      - input: "ref('locations')"
        format: csv
        rows: |
          dataset,location_id,is_release,first_year,last_observed_year
          hmd,1,false,1900,2020
          tidy,1,false,1900,2030
          older,1,true,1950,2019
          older,2,true,1950,2019
          newer,1,true,1950,2023
          newer,2,true,1950,2023
      - input: "ref('fertility')"
        format: csv
        rows: |
          dataset,location_id,year,fertility_rate
          tidy,1,2000,1
          older,1,2000,2
          newer,1,2000,3
          newer,2,2000,4
      - input: "ref('annual_totals')"
        format: csv
        rows: |
          dataset,location_id,year,sex_ratio_at_birth
          tidy,1,2000,1
          older,1,2000,1
          newer,1,2000,1
          newer,2,2000,1
    expect:
      rows:
        - {dataset: hmd, location_id: 1, fertility_dataset: newer, tfr: 3}
        - {dataset: tidy, location_id: 1, fertility_dataset: tidy, tfr: 1}
        - {dataset: older, location_id: 1, fertility_dataset: older, tfr: 2}
        - {dataset: newer, location_id: 1, fertility_dataset: newer, tfr: 3}
        - {dataset: newer, location_id: 2, fertility_dataset: newer, tfr: 4}
