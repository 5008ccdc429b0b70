models:
  - name: forecast_flows
    description: >-
      One row per place and period of a flow file: total inflow and outflow. The step at which the
      period ends is fractional if it is off the grid of the dataset.
    config:
      meta:
        rows_from: [stg_flows__bilateral]
