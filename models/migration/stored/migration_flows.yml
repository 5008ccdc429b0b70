models:
  - name: migration_flows
    description: >-
      One row per country, year, sex and age up to 75: modelled immigration and emigration. Read
      marts.migration_by_age.
    config:
      meta:
        batched: true
