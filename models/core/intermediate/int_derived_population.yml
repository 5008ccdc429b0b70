models:
  - name: int_derived_population
    description: >-
      One row per place, year, sex and age: 1 January counts for places that have only exposure.
