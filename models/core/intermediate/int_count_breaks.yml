models:
  - name: int_count_breaks
    description: >-
      One row with a kind for each step in the counts of the HMD or of a table, and rows with a
      measure for the population before it, by sex and age.
    config:
      meta:
        rows_from: [int_national_series]
