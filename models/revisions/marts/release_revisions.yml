models:
  - name: release_revisions
    description: >-
      One row per place, earlier release, year and indicator: how a WPP release differs from each
      release before it, wherever both have a value.
    config:
      meta:
        rows_from: [measure_sources]
        reads_other_datasets: always
        needs: a WPP release, and an earlier one in the warehouse with some of the same places
    data_tests:
      - unique_key:
          name: release_revisions_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, previous_dataset, year, indicator]
      - parts_sum_to_total:
          name: revisions_lead_to_the_new_value
          description: The previous value and the change do not add up to the new value.
          arguments:
            parts: [previous_value, change]
            total: value
            # A total of millions can be revised to nothing.
            tolerance: 1.0e-6
    columns:
      - name: dataset
        description: The later release.
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: The place's name in the later release.
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: previous_dataset
        description: The earlier release.
      - name: year
        description: "{{ doc('year') }}"
      - name: indicator
        description: >-
          A column of annual_totals or ageing_indicators, or life expectancy at birth or at 65
          (e0_female, e0_male, e65, e65_female, e65_male).
      - name: previous_value
        description: The earlier release's figure, in the indicator's own unit.
      - name: value
        description: The later release's figure.
      - name: change
        description: The later figure less the earlier.
      - name: releases_back
        description: 1 for the release just before among those in the warehouse, 2 for the next.
      - name: was_projection
        description: Whether the earlier figure was a projection.
      - name: is_projection
        description: Whether the later figure is a projection.
      - name: is_graduated
        description: >-
          Whether either release came as five-year tables. The change may then hold the effect of
          splitting them into years.

unit_tests:
  - name: releases_are_compared_where_both_have_a_value
    description: >-
      Releases go by their last estimates, whatever their names. Births skip the release that lacks
      them. A lone year, a lone place, HMD and a fictional world are compared with nothing.
    model: release_revisions
    given:
      - input: "ref('locations')"
        format: csv
        rows: |
          dataset,location_id,is_release,is_fictional,last_observed_year
          old,1,true,false,2019
          middle,1,true,false,2021
          latest,1,true,false,2023
          hmd,1,false,false,2020
          demo,1,true,true,2023
      - input: "ref('annual_totals')"
        format: csv
        rows: |
          dataset,location_id,year,births,deaths
          old,1,2000,100,50
          middle,1,2000,,60
          latest,1,2000,90,60
          latest,1,2001,1,1
          latest,2,2000,1,1
          hmd,1,2000,1,1
          demo,1,2000,1,1
      - input: "ref('ageing_indicators')"
        rows:
          - {dataset: middle, location_id: 1, year: 2000, poat: 67}
          - {dataset: latest, location_id: 1, year: 2000, poat: 68}
      - input: "ref('life_tables')"
        rows:
          - {dataset: middle, location_id: 1, year: 2000, sex: male, age: 65, ex: 15}
          - {dataset: latest, location_id: 1, year: 2000, sex: male, age: 65, ex: 15.5}
          - {dataset: latest, location_id: 1, year: 2000, sex: female, age: 65, ex: 19}
    expect:
      format: csv
      rows: |
        dataset,previous_dataset,indicator,previous_value,value,change,releases_back
        middle,old,deaths,50,60,10,1
        latest,old,births,100,90,-10,2
        latest,old,deaths,50,60,10,2
        latest,middle,deaths,60,60,0,1
        latest,middle,poat,67,68,1,1
        latest,middle,e65_male,15,15.5,0.5,1
