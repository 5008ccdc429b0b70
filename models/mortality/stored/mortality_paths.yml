models:
  - name: mortality_paths
    description: >-
      One row per country, year and sex, from the last year fitted to 2150 or later: its forecast
      death rates, in a list by age, and e0 with its bounds. Read marts.forecast_life_tables.
    data_tests:
      - rows_satisfy:
          name: forecast_death_rates_are_possible
          description: A forecast death rate is impossible.
          arguments:
            rules:
              the sex is known: sex in ('female', 'male')
              rates are finite and not negative: >-
                list_min(mx) >= 0 and isfinite(list_sum(mx)) and list_count(mx) = len(mx)
