seeds:
  - name: migration_patterns
    description: >-
      One row per pattern and group of migrants: the years by which the group's peak lies above
      the family's neutral one (table 1 of Raymer et al. 2025). The receiving and sending patterns
      set the two flows apart, the others the two sexes.
