models:
  - name: int_release_places
    description: >-
      One row per place of a WPP release. is_complete marks those whose files hold the whole grid,
      which then needs no derivation, and is_member those that a region is summed from.
    config:
      meta:
        rows_from: [int_release_tables]
