models:
  - name: int_national_totals
    description: >-
      One row per place and calendar year, with the births and net migration that a source other
      than WPP states, or that its registered moves add up to.
    config:
      meta:
        rows_from: [stg_hmd__series, stg_tidy__series]
