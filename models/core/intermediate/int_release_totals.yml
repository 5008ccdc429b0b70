models:
  - name: int_release_totals
    description: >-
      One row per place, measure, variant, sex and year or period of a WPP release, for all ages
      together. Where two layouts give the same total, the UN's own file counts.
