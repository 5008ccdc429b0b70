models:
  - name: int_tidy_single_ages
    description: >-
      One row per place, measure, year, sex and single age of a user's own tables.
