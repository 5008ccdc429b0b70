models:
  - name: scenarios_cautions
    description: One row per place, mart and reason for care. Read marts.cautions.
    config:
      meta:
        rows_from: [stg_scenarios__definitions]
