models:
  - name: stg_wpp_wide__fertility_pattern
    description: >-
      One row per place, period and mother's age group, with its share of total fertility.
    data_tests:
      - groups_satisfy:
          name: fertility_shares_sum_to_one
          description: The percentages of fertility by age must sum to 100.
          arguments:
            by: [dataset, location_id, start_year]
            rules:
              shares sum to 1: abs(sum(share) - 1) < 0.01
