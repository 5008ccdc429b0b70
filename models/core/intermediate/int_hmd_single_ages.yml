models:
  - name: int_hmd_single_ages
    description: >-
      One row per place, measure, year, sex and single age, graduated from the HMD's grouped tables.
    config:
      meta:
        rows_from: [stg_hmd__groups]
