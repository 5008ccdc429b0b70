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
      +materialized: step_view
    core:
      intermediate: &intermediate
        +database: work
        +schema: intermediate
        +materialized: step_table
      gaps: &gaps
        +database: work
        +schema: gaps
        +materialized: step_table
      # Rows behind the marts that are views, and rows that only other subjects read.
      stored: &stored
        +schema: stored
        +materialized: by_dataset
      marts: &marts
        +schema: marts
        +materialized: by_dataset
    ageing: {intermediate: *intermediate, gaps: *gaps, stored: *stored, marts: *marts}
    migration: {intermediate: *intermediate, gaps: *gaps, stored: *stored, marts: *marts}
    fertility: {intermediate: *intermediate, gaps: *gaps, stored: *stored, marts: *marts}
    projection: {intermediate: *intermediate, gaps: *gaps, stored: *stored, marts: *marts}
    scenarios: {intermediate: *intermediate, gaps: *gaps, stored: *stored, marts: *marts}
    mortality: {intermediate: *intermediate, gaps: *gaps, stored: *stored, marts: *marts}
    outlook: {intermediate: *intermediate, gaps: *gaps, stored: *stored, marts: *marts}
    longevity: {intermediate: *intermediate, gaps: *gaps, stored: *stored, marts: *marts}
    forecast: {intermediate: *intermediate, gaps: *gaps, stored: *stored, marts: *marts}
    revisions: {marts: *marts}

seeds:
  +database: work
  +schema: seeds
