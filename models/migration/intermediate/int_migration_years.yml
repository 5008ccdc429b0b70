models:
  - name: int_migration_years
    description: >-
      One row per country and year that has both a net total and a mid-year population. The usual
      rate is the country's mean net rate in its observed years, without regard to sign, and at most
      twice the median.
