models:
  - name: gaps_outlook
    description: One row per place and mart that lacks it, with the reason.
