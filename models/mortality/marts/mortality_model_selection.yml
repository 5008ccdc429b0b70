models:
  - name: mortality_model_selection
    description: One row per country, choice and candidate tried for its common factor model.
    config:
      meta:
        needs: death rates and exposure by age, for ten years or more
    data_tests:
      - groups_satisfy:
          name: mortality_model_selection_groups
          description: A choice has not exactly one winner, or repeats a candidate.
          arguments:
            by: [dataset, location_id, choice]
            rules:
              one candidate is chosen: count(*) filter (is_chosen) = 1
              candidates differ: count(distinct candidate) = count(*)
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: choice
        description: first_fit_year or factors.
      - name: candidate
        description: The first year, or the number of sex-specific factors.
      - name: score
        description: >-
          Lower is better. For a first year, the mean deviance with a straight common index
          over that with a free one; for factors, the BIC of the conditional fit. Null if
          that fit did not converge.
      - name: is_chosen
        description: Whether the model uses this candidate.
