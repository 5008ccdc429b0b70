models:
  - name: int_given_breaks
    description: >-
      One row per place, year and kind of break that a file flags or the settings declare, and one
      without a kind for each year that they say is no break.
