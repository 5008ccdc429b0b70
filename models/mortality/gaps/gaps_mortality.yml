models:
  - name: gaps_mortality
    description: One row per country and mart that lacks it, with the reason.
