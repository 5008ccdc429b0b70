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
        description: >-
          The layout of the files: un_csv, wpp_wide, hmd or tidy. A release that has both of the
          first two is un_csv; see measure_sources.
      - name: is_fictional
        description: True for generated places, which do not exist.
      - name: is_graduated
        description: >-
          True where a WPP release has the population, or else the death rates, only in groups.
      - name: open_age
        description: The age at which the open group starts.
      - name: first_year
        description: First year with a population by age. Null if there is none.
      - name: last_year
        description: Last year with a population by age. Null if there is none.
      - name: last_observed_year
        description: Last calendar year whose births and deaths are estimates, not projections.
      - name: first_projected_year
        description: First year whose population on 1 January counts as projected.
      - name: is_release
        description: True for the places of a release of World Population Prospects.
      - name: is_aggregate
        description: >-
          True for a release's groups of countries. The methods that fit one population leave them
          out.
      - name: is_summed
        description: True for a region whose population by age is the sum of its countries'.
      - name: period_years
        description: >-
          5 where the source has only five-year periods, which the methods then fit as they are.
          Else 1.
      - name: is_mid_year
        description: True where those five-year periods run from mid-year to mid-year.
      - name: parent_id
        description: >-
          location_id of the whole that this place is a part of, which the dataset need not hold.
          Parts are never added to their whole.
