models:
  - name: stable_populations
    description: >-
      One row per place and year: the population that this year's fertility and mortality would
      lead to without migration (stable), and with this year's migrants every year (stationary).
    config:
      meta:
        needs: >-
          population and deaths by age, and fertility by age of its own or from a WPP dataset
    data_tests:
      - unique_key:
          name: stable_populations_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, year]
      - rows_satisfy:
          name: stable_populations_are_coherent
          description: A stable population contradicts its own rates.
          arguments:
            rules:
              it grows only above replacement: >-
                coalesce(intrinsic_growth_rate * (net_reproduction_rate - 1), 0) >= -1e-12
              it is stationary only below replacement: >-
                stationary_population is null or (stationary_population > 0 and net_reproduction_rate < 1)
      - plausible_or_cautioned:
          name: stable_populations_are_plausible
          description: A stable or stationary population is beyond belief.
          arguments:
            cautions: ref('projection_cautions')
            reasons: [crisis_held_for_ever, small_population]
            rules:
              it changes by under 6% a year: coalesce(abs(intrinsic_growth_rate), 0) < 0.06
              its old do not outnumber those of working age: coalesce(stationary_poadr, 0) <= 100
              it has old people: coalesce(stationary_share_65_plus, 1) >= 1
          config: {severity: warn, tags: [plausibility]}
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: year
        description: The calendar year whose rates are held.
      - name: net_reproduction_rate
        description: Daughters per newborn girl.
      - name: intrinsic_growth_rate
        description: >-
          Lotka's r, per person and year: -0.01 is a decline of about 1% a year. Null, like the
          stable age structure, where there are too few births for one.
      - name: mean_age
        description: Mean age of the stable population.
      - name: median_age
        description: Median age of the stable population.
      - name: share_0_14
        description: Per cent of the stable population aged under 15.
      - name: share_65_plus
        description: Per cent of the stable population aged 65 and over.
      - name: oadr
        description: People aged 65 and over per 100 aged 15-64, in the stable population.
      - name: poadr
        description: Prospective old-age dependency ratio of the stable population, per 100.
      - name: momentum
        description: >-
          Final over present size, if fertility moved to replacement at once and migration
          stopped. Above 1, the age structure alone brings growth.
      - name: stationary_population
        description: >-
          Persons in the long run under this year's net migrants. Null where there is no such
          limit.
      - name: stationary_mean_age
        description: Mean age of the stationary population.
      - name: stationary_share_65_plus
        description: Per cent of the stationary population aged 65 and over.
      - name: stationary_poadr
        description: Prospective old-age dependency ratio of the stationary population, per 100.
      - name: stationary_status
        description: >-
          exists, above_replacement (the population grows for ever), or too_few_immigrants (more
          people go than come, the women among them do not sustain births, or emigration empties an
          age).
      - name: fertility_dataset
        description: >-
          The dataset whose fertility was used: the place's own, or the WPP dataset that lent it.
      - name: is_projection
        description: "{{ doc('is_projection') }}"
      - name: is_graduated
        description: "{{ doc('is_graduated') }}"
      - name: migration_ages
        description: >-
          The ages and sexes of the stationary population's migrants: residual, or model_schedule
          where the residual's gains and losses far exceed its total, or lie mostly in old age.
