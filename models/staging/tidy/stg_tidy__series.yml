models:
  - name: stg_tidy__series
    description: "One row per place, measure, year, sex and age group of a user's own tables."
    data_tests:
      - groups_satisfy:
          name: tidy_tables_have_both_sexes
          description: Women and men must both be given, for the same years and ages.
          arguments:
            by: [dataset, location_id, measure, year]
            rules:
              as many rows for men as for women: "count(*) filter (where sex = 'female') = count(*)\
                \ filter (where sex = 'male')"
          config:
            where: "measure not in ('fertility_rate', 'births', 'net_migration')"
