models:
  - name: stg_un__fertility
    description: One row per place, year and age of mother, in births per woman.
