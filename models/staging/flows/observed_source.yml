sources:
  - name: raw
    tables:
      - name: observed_flows
      - name: flow_patterns
