models:
  - name: int_migration_parameters
    description: >-
      One row per country, year and family: the year's own fit, else the nearest fit fading into
      the long-run parameters.
