models:
  - name: locations
    description: One row per place of each dataset.
    config:
      meta:
        needs: any input
    data_tests:
      - unique_key:
          name: locations_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id]
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: is_country
        description: >-
          False for the source's aggregates, such as regions and income groups, and for the HMD's
          parts and variants of a country, such as Scotland.
      - name: region
        description: "The UN's geographic region, where the source gives it."
      - name: subregion
        description: "The UN's subregion, where the source gives it."
      - name: region_id
        description: location_id of the region.
      - name: subregion_id
        description: location_id of the subregion.
      - name: source
        description: 'The layout of the files: un_csv, wpp_wide, hmd or tidy.'
      - name: is_fictional
        description: True for generated places, which do not exist.
      - name: is_graduated
        description: True where the source has five-year ages and periods.
      - name: open_age
        description: The age at which the open group starts.
      - name: first_year
        description: First year with a population by age. Null if there is none.
      - name: last_year
        description: Last year with a population by age. Null if there is none.
      - name: last_observed_year
        description: Last calendar year whose births and deaths are estimates, not projections.
