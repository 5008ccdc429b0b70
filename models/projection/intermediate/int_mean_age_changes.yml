models:
  - name: int_mean_age_changes
    description: >-
      One row per place and year: the change in mean age, by cause.
