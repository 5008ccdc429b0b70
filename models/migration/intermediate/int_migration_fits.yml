models:
  - name: int_migration_fits
    description: >-
      One row per country, period and family: the optimised parameters.
