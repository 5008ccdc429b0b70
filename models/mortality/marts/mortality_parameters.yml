models:
  - name: mortality_parameters
    description: >-
      One row per country and parameter of its converged common factor model. The log of a death
      rate is its level plus the sum over factors of loading times index.
    config:
      meta:
        needs: death rates and exposure by age, for ten years or more
    data_tests:
      - groups_satisfy:
          name: mortality_parameters_groups
          description: "Parameters break the model's constraints."
          arguments:
            by: [dataset, location_id, parameter, sex, factor]
            rules:
              loadings sum to one: "parameter != 'loading' or abs(sum(value) - 1) <= 1e-9\
                \ * sum(abs(value))"
              indices sum to zero: "parameter != 'index' or abs(sum(value)) <= 1e-9 * (1 +\
                \ sum(abs(value)))"
              each has one value: count(value) = count(*) and count(distinct (age, year, lag))
                = count(*)
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: parameter
        description: >-
          level, loading, index, index_forecast, innovation_sd (per period), ar_coefficient,
          or jump_off_mx (the death rate that the forecast starts from).
      - name: sex
        description: female or male; both for the common factor.
      - name: factor
        description: >-
          0 for the common factor, and from 1 for those of a sex. Null for levels and rates.
      - name: age
        description: >-
          First age of the group, for levels, loadings and rates. An age at which nobody died
          has no level.
      - name: year
        description: >-
          For an index the first year of its period, and for its forecast the calendar year.
      - name: lag
        description: For a coefficient of autoregression, its lag in periods.
      - name: value
        description: The estimate.
