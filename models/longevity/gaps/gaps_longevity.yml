models:
  - name: gaps_longevity
    description: One row per country and mart that lacks it, with the reason.
