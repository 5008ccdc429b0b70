models:
  - name: int_releases
    description: >-
      One row per dataset that is a release of WPP, in whatever layouts: which release it is, where
      its estimates end, and how its five-year tables are dated.
    data_tests:
      - rows_satisfy:
          name: five_year_populations_are_dated
          description: >-
            popF5 and popM5 are for 1 January in WPP 2022 and for mid-year in WPP 2024, and nothing
            says which release this is. Name it, as in --name wpp2024.
          arguments:
            rules:
              the release is known: release_year is not null or not needs_year
