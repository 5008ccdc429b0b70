models:
  - name: int_observed_series
    description: >-
      One row per place, year, sex and single age, for sources that give only part of the grid.
      Exposure and deaths are derived from each other where one is missing.
    data_tests:
      - groups_satisfy:
          name: observed_units_agree
          description: Deaths are out of all proportion to the population. Are thousands mixed
            with persons?
          arguments:
            by: [dataset, location_id]
            rules:
              crude death rate under 500 per 1,000: sum(deaths) <= 0.5 * sum(exposure)
              crude death rate over 0.2 per 1,000: sum(deaths) + 5 >= 0.0002 * sum(exposure)
          config:
            where: deaths is not null and exposure is not null
