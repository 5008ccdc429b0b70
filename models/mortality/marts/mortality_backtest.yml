models:
  - name: mortality_backtest
    description: >-
      One row per country, model and sex: a forecast of e0 from 2000 (a setting), scored on
      the observed years that followed.
    config:
      meta:
        needs: >-
          death rates by age and sex, up to the backtest year and after it
    data_tests:
      - groups_satisfy:
          name: mortality_backtest_groups
          description: Scores are repeated, or contradict each other.
          arguments:
            by: [dataset, location_id, model, sex]
            rules:
              one row: count(*) = 1
              bias is within the error: bool_and(abs(mean_error) <= mean_absolute_error +
                1e-9)
              the wider interval covers more: bool_and(coverage_95 between coverage_80 and
                100)
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: model
        description: pooled, common_factor, or lee_carter on each sex alone and the latter's years.
      - name: sex
        description: female or male.
      - name: first_fit_year
        description: The first year fitted.
      - name: last_fit_year
        description: The last year fitted.
      - name: periods_scored
        description: Later years, or five-year periods, that were scored.
      - name: mean_error
        description: Mean of forecast less observed e0, in years.
      - name: mean_absolute_error
        description: Mean absolute error of e0, in years.
      - name: coverage_80
        description: Per cent of periods within the 80% interval.
      - name: coverage_95
        description: Per cent of periods within the 95% interval.
      - name: half_width_95
        description: Mean half-width of the 95% interval, in years.
      - name: interval_score
        description: >-
          The mean width of the 95% interval, plus 40 times any miss, in years. Lower is better.
      - name: is_default
        description: Whether mortality_forecast uses this model.
