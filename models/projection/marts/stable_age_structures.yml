models:
  - name: stable_age_structures
    description: >-
      One row per place, year and five-year age group: the age structures behind
      stable_populations, with the sexes together.
    config:
      meta:
        needs: >-
          population and deaths by age, and fertility by age of its own or from a WPP dataset
        batched: true
    data_tests:
      - groups_satisfy:
          name: stable_shares_sum_to_100
          description: An age structure is repeated, or does not sum to 100.
          arguments:
            by: [dataset, location_id, year]
            rules:
              stable: abs(sum(stable_share) - 100) < 1e-3
              stationary: abs(coalesce(sum(stationary_share), 100) - 100) < 1e-3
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
        description: The calendar year whose rates are held.
      - name: age
        description: The first age of the group. The highest group is open.
      - name: stable_share
        description: Per cent of the stable population.
      - name: stationary_share
        description: >-
          Per cent of the stationary population under fixed immigration. Null where there is none.
