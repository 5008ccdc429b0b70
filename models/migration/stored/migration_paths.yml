models:
  - name: migration_paths
    description: >-
      One row per place that is no aggregate: our central path of migration, which the outlook
      follows. `net_migration` lists the years from `first_year` to 2150, at the `population` of that
      first year. The other lists run by sex and then age.
    data_tests:
      - rows_satisfy:
          name: migration_paths_are_whole
          description: A path has a missing level, or its arrivals' shares do not sum to 1.
          arguments:
            rules:
              levels: list_count(net_migration) = len(net_migration) and held_net_migration is not null
              shares: abs(list_sum(arrivals) - 1) < 1e-9
              rates: list_max(exchange_rates) < 1
