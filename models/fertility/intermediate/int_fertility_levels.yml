models:
  - name: int_fertility_levels
    description: >-
      One row per place and year with births and women but no rates of its own: its births over
      those that the lender's rates, or its own last ones, would give it.
