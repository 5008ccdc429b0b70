models:
  - name: int_counterfactuals
    description: >-
      One row per place, base year, scenario and year: the indicators of each projection.
