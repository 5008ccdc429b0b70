models:
  - name: int_sampling_errors
    description: >-
      One row per place, year, sex and age 0 or 65: the standard error of life expectancy, where
      deaths were counted.
