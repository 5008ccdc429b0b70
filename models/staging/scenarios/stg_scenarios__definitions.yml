models:
  - name: stg_scenarios__definitions
    description: >-
      One row per scenario and place: its base year, and its definition as JSON.
