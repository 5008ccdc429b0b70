models:
  - name: gaps_migration
    description: One row per country without migration by age while others of its dataset have it.
