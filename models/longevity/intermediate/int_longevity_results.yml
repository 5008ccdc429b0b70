models:
  - name: int_longevity_results
    description: >-
      One row per country with a population by age: its projections, values and offsets in
      lists, or the reason why it has none.
