models:
  - name: int_forecast_origin
    description: >-
      One row per place, sex and single age at the origin of an annual source: the population and
      death rates that the years between period ends start from.
