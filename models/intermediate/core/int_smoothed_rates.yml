models:
  - name: int_smoothed_rates
    description: >-
      One row per place, year, sex and age: death rates for life tables, smoothed where deaths
      are few.
