models:
  - name: stg_tidy__places
    description: One row per place of an office's or a user's tables.
