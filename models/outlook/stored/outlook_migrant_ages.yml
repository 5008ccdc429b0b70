models:
  - name: outlook_migrant_ages
    description: >-
      One row for each place with a path of migration: whether its migrants' ages come from its
      observed flows, from its residual, or mostly from the default schedule.
