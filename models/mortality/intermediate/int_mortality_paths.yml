models:
  - name: int_mortality_paths
    description: >-
      The chosen model's forecast: one row per country, year and sex, with its death rates in a list.
    config:
      meta:
        reads_other_datasets: always
