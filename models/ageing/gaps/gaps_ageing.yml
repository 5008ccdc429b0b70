models:
  - name: gaps_ageing
    description: >-
      One row per place without a decomposition while others of its dataset have one.
