sources:
  - name: raw
    tables:
      - name: scenarios
        description: The definitions that agewise project has stored, once for each place.
