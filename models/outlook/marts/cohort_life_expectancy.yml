models:
  - name: cohort_life_expectancy
    description: >-
      One row per country, year of birth, sex and age (0, 60, 65, 70 and 80): the years that a
      cohort has left, at the death rates of its own lifetime, observed and then the outlook's.
    config:
      meta:
        needs: death rates by age and sex
    data_tests:
      - groups_satisfy:
          name: cohort_life_expectancy_groups
          description: A cohort's life expectancy is repeated, or lies outside its interval.
          arguments:
            by: [dataset, location_id, birth_year, sex]
            rules:
              each age comes once: count(distinct age) = count(*)
              the interval holds the forecast: >-
                bool_and(coalesce(lower_95 >= 0 and ex between lower_95 and upper_95, false))
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: birth_year
        description: >-
          From the first cohort whose rates are known to that which turns 65 in
          mortality.last_forecast_year, or that born in the last observed year if later.
      - name: sex
        description: female or male.
      - name: age
        description: The exact age reached, in birth_year + age.
      - name: ex
        description: Mean years left at that age.
      - name: lower_95
        description: >-
          The same if period life expectancy follows the lower bound of its 95% interval. It equals
          ex for a cohort that has died out.
      - name: upper_95
        description: The same along the upper bound.
      - name: model
        description: >-
          Whose future rates these are: source, constant, or the model of our forecast, pooled or
          common_factor.
