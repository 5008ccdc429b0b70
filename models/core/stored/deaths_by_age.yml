models:
  - name: deaths_by_age
    description: One row per place, year, sex and age at death. Read marts.deaths.
    config:
      meta:
        batched: true
