sources:
  - name: raw
    tables:
      - name: labour_rates
