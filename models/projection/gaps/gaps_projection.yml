models:
  - name: gaps_projection
    description: >-
      One row per place and mart that it is missing from, while others of its dataset are in it.
