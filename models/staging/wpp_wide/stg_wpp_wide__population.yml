models:
  - name: stg_wpp_wide__population
    description: One row per place, mid-year, sex and five-year age group, in persons.
    data_tests:
      - groups_satisfy:
          name: wide_population_has_both_sexes
          description: Women and men must both be given, for the same years and ages. Is a popF
            or popM table missing?
          arguments:
            by: [dataset, location_id, year]
            rules:
              as many rows for men as for women: "count(*) filter (where sex = 'female') = count(*)\
                \ filter (where sex = 'male')"
