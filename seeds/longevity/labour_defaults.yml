seeds:
  - name: labour_defaults
    description: >-
      One row per country and sex: participation, the employed per cent of the labour force, and
      weekly hours per person aged 15 and over, age-standardised, in 2006-2010 (Parr, Li and Tickle
      2015, table 3).
