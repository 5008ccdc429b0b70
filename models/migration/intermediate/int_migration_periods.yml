models:
  - name: int_migration_periods
    description: >-
      One row per country and period that has a residual: all that a fit needs, other than the
      residual itself.
