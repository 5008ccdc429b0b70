models:
  - name: stg_hmd__groups
    description: >-
      One row per place, measure, group of years, sex and age group, from the finest table given.
      The value is null where the HMD prints a dot.
