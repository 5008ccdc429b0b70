models:
  - name: int_release_tables
    description: >-
      One row per place, layout, measure, variant, sex, year or period, and age group: the tables of
      WPP releases in one shape. A population has one year, and is for its 1 January unless
      is_mid_year. `step` is the number of years from one table to the next.
