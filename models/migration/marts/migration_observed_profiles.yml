models:
  - name: migration_observed_profiles
    description: >-
      One row per country with observed flows, sex and age up to 75: the mean of its years' age and
      sex shares.
    config:
      meta:
        rows_from: [stg_flows__observed]
        needs: a file of observed flows by age and sex for one of its countries
    data_tests:
      - groups_satisfy:
          name: observed_shares_sum_to_one
          description: Observed shares do not sum to 1.
          arguments:
            by: [dataset, location_id]
            rules:
              immigration: abs(sum(immigration_share) - 1) < 1e-12
              emigration: abs(sum(emigration_share) - 1) < 1e-12
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: sex
        description: "{{ doc('sex') }}"
      - name: age
        description: Age, as the file of flows counts it.
      - name: immigration_share
        description: Share of immigrants. It sums to 1 over both sexes and all ages.
      - name: emigration_share
        description: Share of emigrants.
      - name: m
        description: >-
          The observed mean of the two flows for each inhabitant. The default if the dataset has
          none of the flows' years.
      - name: first_year
        description: First year of the observed flows.
      - name: last_year
        description: Last year of the observed flows.
