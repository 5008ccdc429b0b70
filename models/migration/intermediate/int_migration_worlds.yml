models:
  - name: int_migration_worlds
    description: >-
      One row per dataset that is a world: its countries end in the same year, and either their net
      migration nearly cancels or they add up to its `World`.
