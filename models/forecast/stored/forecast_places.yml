models:
  - name: forecast_places
    description: >-
      One row per country with net migration: the year its forecast starts from, its number of
      past periods, who lends it fertility, and whether its source gives bounds.
