models:
  - name: masi
    description: >-
      One row per place and year: the migration age structure index of Welch, Ševčíková and
      Raftery (2024). The world's is at location_id 900.
    config:
      meta:
        needs: population by age
    data_tests:
      - groups_satisfy:
          name: masi_is_an_index
          description: The index is impossible, or is not based on its base year.
          arguments:
            by: [dataset, location_id]
            rules:
              one row a year: count(*) = count(distinct year)
              between 0 and 1: min(masi) >= 0 and max(masi) <= 1
              the ratio is 1 in the base year: >-
                coalesce(bool_and(masi_ratio = 1) filter (where year = base_year), true)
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
      - name: masi
        description: >-
          The mean over people of a Rogers-Castro schedule that sums to 1 over five-year age
          groups. It is high where many are at migrating ages.
      - name: masi_ratio
        description: The index over that of base_year.
      - name: base_year
        description: >-
          The year of the last observed population, to which migration rates are standardised.
      - name: is_projection
        description: "{{ doc('is_projection') }}"
      - name: is_graduated
        description: "{{ doc('is_graduated') }}"
