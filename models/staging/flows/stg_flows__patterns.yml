models:
  - name: stg_flows__patterns
    description: One row per country, with women's shares of its two flows from 0 to 1.
