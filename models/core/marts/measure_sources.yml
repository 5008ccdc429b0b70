models:
  - name: measure_sources
    description: >-
      One row per place of a WPP release, measure and table that it is taken from. Each year comes
      from the finest table that has it.
    config:
      meta:
        rows_from: [int_release_tables]
    data_tests:
      - unique_key:
          name: measure_sources_key
          description: Two tables are the source of the same year.
          arguments:
            columns: [dataset, location_id, measure, first_year]
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: measure
        description: population, mortality or fertility.
      - name: first_year
        description: First year taken from this table.
      - name: last_year
        description: Last year taken from this table.
      - name: layout
        description: un_csv, wpp_wide, or sum_of_countries for a region that has no table.
      - name: period_years
        description: The table is by single years (1) or by five.
      - name: age_span
        description: The table is by single ages (1) or by groups of five.
      - name: is_mid_year
        description: True where its counts or periods are dated mid-year, not 1 January.
      - name: adjusted_to
        description: >-
          e0 or deaths, where five-year death rates are made to meet that figure in each year that
          has one.
