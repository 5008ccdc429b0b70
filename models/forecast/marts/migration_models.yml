models:
  - name: migration_models
    description: >-
      One row per dataset and model: how it was fitted. The coefficients are those of the mixed
      model for inflow rates per person and five years, and are null under raymer_m.
    config:
      meta:
        needs: >-
          five years of population, death rates and net migration, and fertility by age (its own,
          or from a WPP dataset)
    data_tests:
      - rows_satisfy:
          name: chains_have_converged
          description: The Markov chains have not converged. Raise forecast.max_iterations.
          arguments:
            rules:
              R-hat is under 1.05: max_r_hat < 1.05
              the effective sample size is over 100: min_effective_sample_size > 100
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: model
        description: "{{ doc('forecast_model') }}"
      - name: flow_split
        description: "{{ doc('forecast_flow_split') }}"
      - name: mean_intercept
        description: The inflow rate of an average place without net immigration.
      - name: slope
        description: The rise in the inflow rate for each unit of net immigration.
      - name: sd_between
        description: Standard deviation of the places' intercepts.
      - name: sd_within
        description: Standard deviation of the residuals.
      - name: r_squared_inflow
        description: Share of the variance of observed inflow rates explained, from 0 to 1.
      - name: r_squared_outflow
        description: The same for outflow rates.
      - name: is_rebalanced
        description: True if the places make up a world, whose net migration is held at zero.
      - name: world_parameters
        description: >-
          estimated, or fixed at values from WPP 2019 for a dataset of under ten places with 20
          years of history.
      - name: chains
        description: Markov chains run.
      - name: iterations
        description: Draws kept from each chain.
      - name: max_r_hat
        description: "{{ doc('forecast_max_r_hat') }}"
      - name: min_effective_sample_size
        description: "{{ doc('forecast_min_effective_sample_size') }}"
