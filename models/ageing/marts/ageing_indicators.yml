models:
  - name: ageing_indicators
    description: >-
      One row per place and year: chronological and prospective measures of age structure on 1
      January. A dataset with death rates alone has only the threshold.
    config:
      meta:
        needs: population or death rates by age
        batched: true
    data_tests:
      - unique_key:
          name: ageing_indicators_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, year]
      - parts_sum_to_total:
          name: age_shares_sum_to_100
          description: The shares by age do not sum to 100.
          arguments:
            parts: [share_0_14, share_15_64, share_65_plus]
            total: '100'
          config:
            where: share_65_plus is not null
      - plausible_or_cautioned:
          name: ageing_indicators_are_plausible
          description: An age structure is beyond any that a population has had.
          arguments:
            cautions: ref('ageing_cautions')
            reasons: [catastrophic_mortality, small_population]
            rules:
              the old do not outnumber those of working age: coalesce(poadr, 0) <= 100
              the mean age is between 15 and 75: coalesce(mean_age, 40) between 15 and 75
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
        description: "{{ doc('year') }}"
      - name: poat
        description: >-
          Prospective old-age threshold: the last age at which remaining life expectancy falls
          through 15 years (a setting). Null if it never does below the open age.
      - name: population
        description: Persons on 1 January.
      - name: poadr
        description: >-
          Prospective old-age dependency ratio: people above the threshold per 100 between age
          15 and the threshold.
      - name: oadr
        description: 'Old-age dependency ratio: people aged 65 and over per 100 aged 15-64.'
      - name: mean_age
        description: >-
          Mean age in years. The open group counts as half a year above its first age.
      - name: median_age
        description: Median age in years.
      - name: share_0_14
        description: Per cent aged under 15.
      - name: share_15_64
        description: Per cent aged 15-64.
      - name: share_65_plus
        description: Per cent aged 65 and over.
      - name: share_80_plus
        description: Per cent aged 80 and over.
      - name: share_prospective_old
        description: Per cent above the threshold.
      - name: working_age_population
        description: Persons between age 15 and the threshold.
      - name: old_age_population
        description: Persons above the threshold. The age that holds it is split pro rata.
      - name: life_table_year
        description: The year of the life table that gives the threshold.
      - name: is_projection
        description: "{{ doc('is_projection') }}"
      - name: is_graduated
        description: "{{ doc('is_graduated') }}"

unit_tests:
  - name: threshold_splits_its_age
    description: A threshold of 67.25 leaves a quarter of those aged 67 of working age.
    model: ageing_indicators
    given:
      - input: "ref('population')"
        rows:
          - {dataset: d, location_id: 1, year: 2000, sex: female, age: 10, population: 100}
          - {dataset: d, location_id: 1, year: 2000, sex: female, age: 30, population: 100}
          - {dataset: d, location_id: 1, year: 2000, sex: female, age: 67, population: 100}
          - {dataset: d, location_id: 1, year: 2000, sex: female, age: 80, population: 100}
      - input: "ref('int_thresholds')"
        rows:
          - {dataset: d, location_id: 1, year: 2000, poat: 67.25, boundary: 67.25}
      - input: "ref('locations')"
        rows:
          - {dataset: d, location_id: 1}
    expect:
      rows:
        - {poadr: 140, oadr: 200, mean_age: 47.25, median_age: 31, share_65_plus: 50}
