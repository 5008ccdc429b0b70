models:
  - name: fertility_backtest
    description: >-
      One row per dataset, model and horizon: scores of forecasts of the TFR from up to six past
      origins, five years apart, over all places but aggregates. No parameter or tuned constant has
      seen a year after its origin.
    config:
      meta:
        needs: observed fertility in two years that are five apart
    data_tests:
      - groups_satisfy:
          name: fertility_backtest_groups
          description: Scores are repeated, or contradict each other.
          arguments:
            by: [dataset, model, horizon_years]
            rules:
              one row: count(*) = 1
              bias is within the error: bool_and(abs(mean_error) <= mean_absolute_error + 1e-9)
              the wider interval covers more: >-
                bool_and(model = 'no_change' or coverage_95 between coverage_80 and 100)
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: model
        description: pooled, which is ours, or no_change, which holds the last TFR and has no bounds.
      - name: horizon_years
        description: Years from the origin to the year, or five-year period, that is scored.
      - name: first_origin_year
        description: The last year known at the earliest origin.
      - name: last_origin_year
        description: The last year known at the latest origin.
      - name: forecasts
        description: The number of forecasts scored, over places and origins.
      - name: mean_error
        description: Mean of forecast less observed TFR, in births per woman.
      - name: mean_absolute_error
        description: Mean absolute error of the TFR, in births per woman.
      - name: coverage_80
        description: Per cent of outcomes within the 80% interval.
      - name: coverage_95
        description: Per cent of outcomes within the 95% interval.
      - name: half_width_95
        description: Mean half-width of the 95% interval, in births per woman.
