models:
  - name: stg_wpp_wide__totals
    description: >-
      One row per place, indicator, variant, sex and year or period. Counts are persons.
