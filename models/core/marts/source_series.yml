models:
  - name: source_series
    description: >-
      One row per place, measure, variant, year or period, sex and age group: figures in their
      source's own grain that the grid does not keep. These are a WPP release's totals and bounds,
      its five-year populations and shares of fertility where it has no annual ones, and other
      tables' survival ratios and registered moves.
    data_tests:
      - rows_satisfy:
          name: source_series_are_dated
          description: A figure is missing, or its period is neither a date, a year nor five years.
          arguments:
            rules:
              has a value: isfinite(value)
              a known period: end_year - start_year in (0, 1, 5)
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: measure
        description: >-
          population, births, deaths, net_migration, net_migration_rate, tfr, fertility_share,
          sex_ratio_at_birth, e0, survival_ratio, immigration, emigration, internal_immigration or
          internal_emigration.
      - name: variant
        description: medium, or one of the bounds lower_95, lower_80, upper_80 and upper_95.
      - name: start_year
        description: >-
          The year in which the period starts, or that of a population. One that the source dates 31
          December has the next year.
      - name: end_year
        description: The period ends at the same date in this year. For a population, start_year.
      - name: sex
        description: female, male or both.
      - name: age
        description: First age of the group. Null for all ages together.
      - name: age_span
        description: Width of the group in years. Null for the open group, and for all ages.
      - name: value
        description: Counts are persons, over the whole period. Shares of fertility sum to 1.
      - name: is_mid_year
        description: True where the date is mid-year, and false where it is 1 January.
      - name: is_projection
        description: "{{ doc('is_projection') }}"
      - name: is_regrouped
        description: True for a five-year total that is made from the source's annual ones.
