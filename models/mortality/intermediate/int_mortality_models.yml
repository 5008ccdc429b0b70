models:
  - name: int_mortality_models
    description: >-
      One row per country: its fitted model, with the rows of the mortality marts in lists.
