models:
  - name: stg_hmd__series
    description: One row per place, measure, year, sex and age that has a value.
    data_tests:
      - groups_satisfy:
          name: hmd_counts_are_whole
          description: "An HMD count is empty or '.' in a year that has other counts."
          arguments:
            by: [dataset, location_id, measure, year]
            rules:
              every age for both sexes: count(*) = 2 * (max(age) + 1)
          config:
            where: "measure not in ('mx', 'births')"
