models:
  - name: stg_wpp_wide__locations
    description: One row per place that any table of a five-year release names.
