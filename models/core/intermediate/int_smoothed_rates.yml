models:
  - name: int_smoothed_rates
    description: >-
      One row per place, year, sex and age: death rates for life tables, smoothed where deaths
      are few.
    data_tests:
      - groups_satisfy:
          name: sexes_differ_in_mortality
          description: Women and men have all but the same death rates at ages 50-79. Does one
            sex have the figures of the other?
          arguments:
            by: [dataset, location_id]
            rules:
              rates differ by over 1%: >-
                coalesce(
                  abs(sum(mx) filter (where sex = 'female') - sum(mx) filter (where sex = 'male'))
                  > 0.01 * sum(mx) filter (where sex = 'both'), true
                )
          config:
            severity: warn
            where: age between 50 and 79
