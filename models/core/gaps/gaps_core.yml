models:
  - name: gaps_core
    description: >-
      One row per place that a core mart lacks while others of its dataset have it.
