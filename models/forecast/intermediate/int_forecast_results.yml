models:
  - name: int_forecast_results
    description: >-
      The rows of all marts that come from the fits and trajectories, told apart by kind.
    config:
      meta:
        other_settings: [ageing]
