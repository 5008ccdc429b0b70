models:
  - name: support_ratios
    description: >-
      One row per country, scenario and year: weekly hours worked per head on 1 January, with
      constant fertility, migration and labour rates.
    config:
      meta:
        needs: >-
          a mortality forecast, population and net migration by age, and fertility (its own
          or from a WPP dataset)
    data_tests:
      - groups_satisfy:
          name: support_ratios_groups
          description: The two scenarios do not pair up, or a ratio is impossible.
          arguments:
            by: [dataset, location_id, year]
            rules:
              both scenarios, once: count(*) = 2 and count(distinct scenario) = 2
              they start alike: year > min(base_year) or max(support_ratio) - min(support_ratio)
                < 1e-9
              hours fit in a week: count(*) filter (support_ratio between 0 and 168) = count(*)
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: scenario
        description: forecast_mortality or constant_mortality.
      - name: year
        description: "{{ doc('year') }}"
      - name: support_ratio
        description: Weekly hours worked per head of population.
      - name: needs_weighted_support_ratio
        description: Weekly hours worked per consumer, weighted by the needs of each age.
      - name: population
        description: Projected persons on 1 January.
      - name: base_year
        description: The year that the projections start from.
      - name: labour_profile
        description: >-
          Where participation comes from: user, oecd, or ages_20_64 (no input: everyone aged
          20-64 works 40 hours).
      - name: fertility_dataset
        description: The dataset whose fertility is used.
