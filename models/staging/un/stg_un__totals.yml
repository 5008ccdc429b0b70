models:
  - name: stg_un__totals
    description: One row per place and year, in persons.
