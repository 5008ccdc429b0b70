models:
  - name: int_population
    description: >-
      One row per place, year, sex and age: every 1 January population that is not in a UN CSV
      file.
