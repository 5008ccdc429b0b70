models:
  - name: int_population
    description: >-
      One row per place, year, sex and age: the 1 January population of every source.
