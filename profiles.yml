agewise:
  target: checkout
  outputs:
    # Plain dbt in a checkout works on ./agewise.duckdb, once agewise has loaded inputs into it.
    checkout:
      type: duckdb
      path: agewise.duckdb
      threads: 1
      attach:
        - path: work.duckdb
          alias: work
      settings:
        memory_limit: 2GB
    # agewise runs dbt inside its scratch folder, and attaches `work` itself.
    draft:
      type: duckdb
      path: agewise.duckdb
      # Python models leave a core idle, which other models can use.
      threads: 4
      settings:
        enable_progress_bar: false
