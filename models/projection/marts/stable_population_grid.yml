models:
  - name: stable_population_grid
    description: >-
      One row per dataset, gross reproduction rate and life expectancy: the stable population with
      the dataset's own age patterns of mortality and fertility, as in Murphy's Table 1.
    config:
      meta:
        needs: death rates, and fertility by age of its own or from a WPP dataset
    data_tests:
      - unique_key:
          name: stable_population_grid_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, gross_reproduction_rate, life_expectancy]
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: gross_reproduction_rate
        description: Daughters per woman who lives through the childbearing ages.
      - name: life_expectancy
        description: Life expectancy at birth of both sexes together.
      - name: net_reproduction_rate
        description: Daughters per newborn girl.
      - name: intrinsic_growth_rate
        description: Lotka's r, per person and year.
      - name: share_0_14
        description: Per cent aged under 15.
      - name: share_15_59
        description: Per cent aged 15-59.
      - name: share_60_plus
        description: Per cent aged 60 and over.
      - name: share_65_plus
        description: Per cent aged 65 and over.
      - name: mean_age
        description: Mean age in years.
      - name: source_life_expectancy
        description: >-
          Life expectancy of the observed death rates before they were scaled. The further from
          life_expectancy, the less realistic their age pattern.
