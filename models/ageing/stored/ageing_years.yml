models:
  - name: ageing_years
    description: >-
      One row per place and year: both age groups' accounts side by side, for marts.decompose. Read
      marts.ageing_components.
