models:
  - name: int_five_year_residuals
    description: >-
      One row per country, observed five-year period, sex and age group at its end: the
      survival-ratio residual of a five-year source, in its own grain.
    config:
      meta:
        rows_from: [abridged_life_tables]
