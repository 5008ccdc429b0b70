models:
  - name: int_mortality_outlook
    description: >-
      The chosen model's forecast: one row per country, year and sex, with its life table in lists,
      and one per country, year of birth, sex and age.
    config:
      meta:
        reads_other_datasets: always
