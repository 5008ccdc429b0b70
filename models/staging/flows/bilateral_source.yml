sources:
  - name: raw
    tables:
      - name: bilateral_flows
