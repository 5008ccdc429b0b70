models:
  - name: stg_hmd__life_tables
    description: One row per place, year, sex and age, as the HMD gives it.
