models:
  - name: stg_un__life_tables
    description: One row per place, year, sex and age, as the UN gives it.
