models:
  - name: migration_residuals
    description: >-
      One row per country, observed period, sex and age group: net migration as a residual, by both
      methods, in persons and in the source's own grain.
    config:
      meta:
        needs: >-
          population by age at both ends of a period, and deaths, death rates or survival ratios
        batched: true
    data_tests:
      - unique_key:
          name: migration_residuals_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, start_year, sex, age]
      - rows_satisfy:
          name: migration_residuals_are_numbers
          description: A residual is not a number.
          arguments:
            rules:
              by survival ratios: coalesce(isfinite(survival_ratio), vital_statistics is not null)
              by vital statistics: coalesce(isfinite(vital_statistics), end_year > start_year + 1)
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: start_year
        description: >-
          The period starts on 1 January of this year, or at mid-year in a five-year source.
      - name: end_year
        description: The period ends at the same time of this year.
      - name: sex
        description: "{{ doc('sex') }}"
      - name: age
        description: First age of the group, at the end of the period.
      - name: age_span
        description: Width of the age group in years. Null for the open group.
      - name: vital_statistics
        description: >-
          The cohort's growth plus its deaths. Null for five-year sources, which give no deaths by
          age.
      - name: survival_ratio
        description: >-
          The cohort at the end, less the survivors that the life table expects. A source's own
          survival ratios are used where it has them.
