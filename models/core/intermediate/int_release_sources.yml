models:
  - name: int_release_sources
    description: >-
      One row per place of a WPP release and table that is its finest, in some year, for population,
      mortality or fertility. is_given marks the tables that are on the grid as they are.
