models:
  - name: int_migration_known_flows
    description: >-
      One row per country: the yearly mean of its two flows per head, from registered flows, else a
      file of bilateral flows, else the default; and what overrules the ages of its residual.
