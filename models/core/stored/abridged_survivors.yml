models:
  - name: abridged_survivors
    description: >-
      One row per place, period, sex and age group: the columns that the others of a life table
      follow from. Read marts.abridged_life_tables.
    config:
      meta:
        rows_from: [stg_un__grouped, stg_wpp_wide__tables]
