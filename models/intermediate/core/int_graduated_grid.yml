models:
  - name: int_graduated_grid
    description: >-
      One row per place, year, sex and age of a five-year release. Exposure is the mid-year population.
    data_tests:
      - keeps_group_totals:
          name: graduation_keeps_totals
          description: >-
            Single ages must sum to the source's mid-year age groups, and none may be negative.
          arguments:
            groups: "ref('stg_wpp_wide__population')"
