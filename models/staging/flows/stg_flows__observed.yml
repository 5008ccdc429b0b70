models:
  - name: stg_flows__observed
    description: One row per place, year, sex, age group and direction, in persons.
