models:
  - name: forecast_history
    description: >-
      One row per place, measure, step, sex and age group: the past in five-year periods, to which
      the forecast is fitted. Step 0 is the origin, or the period that ends there. Measures that are
      not by sex or age leave those null.
