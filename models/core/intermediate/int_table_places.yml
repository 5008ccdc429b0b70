models:
  - name: int_table_places
    description: >-
      One row per place of offices' and users' tables, with the whole that it is a part of: as the
      file says, or else the one that the others add up to.
