models:
  - name: int_grid_rates
    description: >-
      One row per dataset, level of life expectancy and age: the mean death rates of the 50
      observed country-years nearest to that level, and the mean age pattern of fertility.
