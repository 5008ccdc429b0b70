models:
  - name: longevity_offsets
    description: >-
      One row per country and lever: the immediate and lasting change that cancels the effect
      of forecast mortality.
    config:
      meta:
        needs: >-
          a mortality forecast, population and net migration by age, and fertility (its own
          or from a WPP dataset)
    data_tests:
      - unique_key:
          name: longevity_offsets_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, lever]
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: lever
        description: >-
          participation_all_ages, participation_60_plus, migration, fertility, productivity_level
          or productivity_growth.
      - name: change
        description: The change needed. Null where none can cancel the effect.
      - name: unit
        description: The unit of the change.
      - name: is_possible
        description: "Whether a change within the lever's limits cancels the effect."
      - name: share_cancelled
        description: >-
          Per cent of the effect cancelled: 100 where possible, else the most of any change
          tried.
      - name: reason
        description: Why there is no change; null where there is one.
