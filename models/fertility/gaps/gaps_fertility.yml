models:
  - name: gaps_fertility
    description: >-
      One row per place and mart that it is missing from, while others of its dataset are in it.
