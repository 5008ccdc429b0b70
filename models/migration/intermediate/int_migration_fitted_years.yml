models:
  - name: int_migration_fitted_years
    description: One row per country, observed year and family that has a fit.
    config:
      materialized: step_view
