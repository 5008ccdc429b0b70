models:
  - name: int_migration_years
    description: One row per country and year that has both a net total and a mid-year population.
