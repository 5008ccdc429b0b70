models:
  - name: int_year_ends
    description: >-
      One row per place, year, sex and age: the population on 31 December, on the territory of
      that year.
