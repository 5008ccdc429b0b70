models:
  - name: stg_un__locations
    description: One row per place of a UN CSV release, with where its estimates end.
