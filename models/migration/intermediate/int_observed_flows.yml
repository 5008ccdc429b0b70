models:
  - name: int_observed_flows
    description: >-
      One row per country, year, sex and single age with observed flows. An age group's migrants
      are spread evenly over its ages.
    config:
      meta:
        rows_from: [stg_flows__observed]
