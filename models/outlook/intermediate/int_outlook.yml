models:
  - name: int_outlook
    description: >-
      One row per place and future year, with its totals and its rates in lists, and one per place,
      year of birth, sex and age.
