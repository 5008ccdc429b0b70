name: agewise
version: "0.1.0"
profile: agewise

# Keeps dbt out of the pytest files.
test-paths: [tests/dbt]

flags:
  send_anonymous_usage_stats: false

# Only `raw`, `stored`, `marts` and `meta` are published. All else goes to the database `work`.
models:
  agewise:
    staging:
      +database: work
      +schema: staging
      +materialized: view
    intermediate:
      +database: work
      +schema: intermediate
      +materialized: table
    gaps:
      +database: work
      +schema: gaps
      +materialized: table
    # The largest marts are views over these rows and `raw`, so that no figure is stored twice.
    stored:
      +schema: stored
      +materialized: by_dataset
    marts:
      +schema: marts
      +materialized: by_dataset

seeds:
  +database: work
  +schema: seeds
