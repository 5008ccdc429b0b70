models:
  - name: stg_wpp_wide__death_rates
    description: One row per place, five-year period, sex and abridged age group.
    data_tests:
      - groups_satisfy:
          name: wide_death_rates_are_whole
          description: >-
            Women and men must both be given, for the same years and ages. Death rates must be
            for five-year periods and the ages 0, 1, 5, ... 100.
          arguments:
            by: [dataset, location_id, start_year]
            rules:
              as many rows for men as for women: "count(*) filter (where sex = 'female') = count(*)\
                \ filter (where sex = 'male')"
              five-year periods: bool_and(end_year = start_year + 5)
              open group at 100: max(age) = 100
