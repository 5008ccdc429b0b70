models:
  - name: int_national_series
    description: >-
      One row per place, measure, calendar year, sex and single age of every source that is not WPP.
      The measures are population (on 1 January), population_before_change, exposure, deaths,
      lower_deaths (the lower Lexis triangle), mx and table_mx.
