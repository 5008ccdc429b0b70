models:
  - name: int_forecast_grid
    description: >-
      One row per place, measure, step, sex and age group. Step 0 is the origin, or the five-year
      period that ends there. Measures that are not by sex or age leave those null.
