models:
  - name: int_fertility_levels
    description: >-
      One row per borrowing place and year with births and women: its births over those that the
      lender's rates would give it.
