models:
  - name: int_periods
    description: >-
      One row per place and period to decompose: each decade, 1990-2020, the observed span and
      the whole span.
