models:
  - name: migration_model_parameters
    description: >-
      One row per place, model and parameter of the hierarchical AR(1) model, for rates per person
      and five years. The world parameters have no place.
    config:
      meta:
        needs: >-
          five years of population, death rates and net migration, and fertility by age (its own,
          or from a WPP dataset)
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
        description: "{{ doc('forecast_model') }}"
      - name: parameter
        description: >-
          A place's mu (long-run rate), phi (persistence) or sigma (size of shocks), or the
          world's lambda, tau, a or b.
      - name: median
        description: The median of the posterior draws.
      - name: lower_80
        description: Their 10th percentile.
      - name: upper_80
        description: Their 90th percentile.
      - name: lower_95
        description: Their 2.5th percentile.
      - name: upper_95
        description: Their 97.5th percentile.
      - name: r_hat
        description: >-
          Rank-normalised split R-hat: near 1 when the chains agree.
      - name: effective_sample_size
        description: Bulk effective sample size over all chains.
