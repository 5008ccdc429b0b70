models:
  - name: stg_tidy__survival_ratios
    description: One row per place, year, sex and age reached at the end of the year.
