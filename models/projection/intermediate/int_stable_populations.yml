models:
  - name: int_stable_populations
    description: >-
      One row per place and year: the limits of that year's rates, with their age structures as
      lists.
