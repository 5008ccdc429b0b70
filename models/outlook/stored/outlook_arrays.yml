models:
  - name: outlook_arrays
    description: >-
      One row per place and future year: those of its death rates, birth rates and net migrants that
      no other table holds, in lists by age with women first, and the factor that balances a world's
      migration. Read marts.outlook_mortality, outlook_fertility and outlook_migration.
    data_tests:
      - rows_satisfy:
          name: outlook_rates_are_possible
          description: A rate of the outlook is negative or missing.
          arguments:
            rules:
              death rates are known and not negative: >-
                mx is null or (list_min(mx) >= 0 and isfinite(list_sum(mx)))
              birth rates are known and not negative: >-
                fertility_rate is null
                or (list_min(fertility_rate) >= 0 and isfinite(list_sum(fertility_rate)))
              migrants are known at every age: migrants is null or isfinite(list_sum(migrants))
