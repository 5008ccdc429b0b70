models:
  - name: stg_un__deaths
    description: One row per place, year, sex and age at death, in persons.
