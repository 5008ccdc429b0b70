models:
  - name: gaps_scenarios
    description: One row per scenario and place that its dataset cannot project.
