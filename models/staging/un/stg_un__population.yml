models:
  - name: stg_un__population
    description: >-
      One row per place, year, sex, age and date of count (1 January or mid-year), in persons.
