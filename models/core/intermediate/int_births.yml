models:
  - name: int_births
    description: >-
      One row per place and year: births as given, else from fertility, else from those aged 0.
