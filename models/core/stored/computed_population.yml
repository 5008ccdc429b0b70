models:
  - name: computed_population
    description: >-
      One row per place, year, sex and age of the populations that are not in a UN CSV file. Read
      marts.population.
