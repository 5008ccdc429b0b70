models:
  - name: stg_wpp_wide__tables
    description: >-
      One row per place, measure, variant, sex, year or period, and age group if it has one. Counts
      are persons. `step` is the number of years from one column of the table to the next.
    data_tests:
      - groups_satisfy:
          name: wide_death_rates_are_whole
          description: >-
            Women and men must both be given, for the same years and ages. Death rates must be
            for single years or five-year periods, and for the ages 0, 1, 5, ... 100 or all of them.
          arguments:
            by: [dataset, location_id, start_year, step]
            rules:
              as many rows for men as for women: >-
                count(*) filter (where sex = 'female') = count(*) filter (where sex = 'male')
              years or five-year periods: step in (1, 5)
              open group at 100: max(age) = 100
              abridged or single ages: count(*) filter (where sex = 'female') in (0, 22, 101)
          config:
            where: measure = 'mx' and variant = 'medium'
      - groups_satisfy:
          name: fertility_shares_sum_to_one
          description: The percentages of fertility by age must sum to 100.
          arguments:
            by: [dataset, location_id, start_year, step]
            rules:
              shares sum to 1: abs(sum(value) - 1) < 0.01
          config:
            where: measure = 'fertility_share' and variant = 'medium'
      - groups_satisfy:
          name: wide_population_has_both_sexes
          description: >-
            Women and men must both be given, for the same years and ages. Is a popF or popM table
            missing?
          arguments:
            by: [dataset, location_id, start_year, step]
            rules:
              as many rows for men as for women: >-
                count(*) filter (where sex = 'female') = count(*) filter (where sex = 'male')
          config:
            where: measure = 'population' and variant = 'medium' and age is not null
