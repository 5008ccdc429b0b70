models:
  - name: longevity_cost
    description: >-
      One row per country: what forecast longer lives do to discounted consumption per head,
      and the changes that would cancel it.
    config:
      meta:
        needs: >-
          a mortality forecast, population and net migration by age, and fertility (its own
          or from a WPP dataset)
    data_tests:
      - unique_key:
          name: longevity_cost_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id]
      - follows_outlook:
          name: longevity_holds_the_outlooks_fertility
          description: The cost of longer lives holds a TFR that is not the outlook's.
          arguments:
            outlook: ref('outlook')
            year: base_year
            columns: {mart.tfr: outlook.tfr}
      - follows_outlook:
          name: longevity_follows_the_outlooks_mortality
          description: The cost of longer lives rests on a life expectancy that is not the outlook's.
          arguments:
            outlook: ref('outlook')
            year: last_improvement_year
            columns: {mart.e0_female: outlook.e0_female, mart.e0_male: outlook.e0_male}
            # Settings that choose a model ask for its own forecast in place of the source's.
            only: >-
              mortality_model = 'source' or (dataset, location_id) not in (
              select (dataset, location_id) from marts.outlook where mortality_basis = 'source')
      - rows_satisfy:
          name: longevity_cost_rules
          description: The value, its components and its offset do not agree.
          arguments:
            rules:
              components sum to the total: abs(stable_component + transition_component - total)
                < 1e-9
              the stable component is a geometric series: >-
                abs(stable_component_hours * (discount_percent - growth_percent) / (100 +
                discount_percent) - (terminal_support_ratio - terminal_support_ratio_constant))
                < 1e-9
              the rise in participation restores the value: >-
                offset_all_ages is null or abs((100 + total) * (100 + offset_all_ages) - 1e4)
                < 1e-6
      - plausible_or_cautioned:
          name: longevity_cost_is_plausible
          description: The cost of longer lives is beyond belief.
          arguments:
            cautions: ref('longevity_cautions')
            reasons: [mortality_forecast_falls, mortality_forecast_runs_away]
            rules:
              the effect is between -20% and 2%: total between -20 and 2
              mortality changes the terminal ratio by under a third: >-
                terminal_support_ratio / terminal_support_ratio_constant between 2 / 3 and 4 / 3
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
      - name: growth_percent
        description: Yearly growth of productivity, per cent.
      - name: discount_percent
        description: Yearly social discount rate, per cent.
      - name: stable_component
        description: >-
          The part of the total due to the difference between the terminal populations.
      - name: transition_component
        description: The part of the total due to the paths towards them.
      - name: total
        description: >-
          Value under forecast mortality less that under constant mortality, in per cent of
          the latter.
      - name: stable_component_hours
        description: >-
          The stable component, in multiples of one weekly hour per consumer in the base year.
      - name: transition_component_hours
        description: The transition component, in the same unit.
      - name: total_hours
        description: The total, in the same unit.
      - name: constant_mortality_value
        description: The value under constant mortality, in the same unit.
      - name: offset_all_ages
        description: >-
          Per cent rise in participation at all ages that cancels the effect. Null where none
          can: see longevity_offsets.
      - name: offset_60_plus
        description: >-
          Per cent rise in participation from age 60 that cancels it. Null where none can:
          see longevity_offsets.
      - name: offset_migration
        description: >-
          Added net migrants a year, per 1,000 of the base population, that cancel it. Null
          where none can: see longevity_offsets.
      - name: offset_fertility
        description: >-
          Added births per woman that cancel it. Null where none can: see longevity_offsets.
      - name: offset_productivity_growth
        description: Added yearly productivity growth that cancels it, in percentage points.
      - name: terminal_support_ratio
        description: >-
          Weekly hours per consumer in the terminal population, under forecast mortality.
      - name: terminal_support_ratio_constant
        description: The same under constant mortality.
      - name: terminal_state
        description: >-
          stationary (sustained by a fixed number of immigrants), or stable (no fixed immigration,
          or fertility above replacement, which outgrows it).
      - name: base_year
        description: The year that the projections start from.
      - name: last_improvement_year
        description: The year from which forecast mortality is held constant.
      - name: tfr
        description: The total fertility rate of the base year, which is held constant.
      - name: fertility_dataset
        description: The dataset whose fertility is used.
      - name: net_migration
        description: Assumed net migrants a year, at the base population.
      - name: migration_assumption
        description: >-
          Whether migration is held as numbers, as rates, or inflows_as_numbers with outflows
          as rates.
      - name: labour_profile
        description: >-
          Where participation comes from: user, oecd, or ages_20_64 (no input: everyone aged
          20-64 works 40 hours).
      - name: consumers
        description: 'What values are per: population, or needs_weighted consumers.'
      - name: is_mortality_rising
        description: >-
          Whether the forecast life expectancy of either sex ends below where it starts.
      - name: migration_ages
        description: >-
          The migrants' ages and sexes: residual, or model_schedule where the residual's gains and
          losses far exceed its total, or lie mostly in old age.
      - name: terminal_growth_rate
        description: >-
          Yearly growth of the terminal population under forecast mortality, per person. 0 if it is
          stationary.
      - name: mortality_model
        description: >-
          Whose future mortality this is: source, constant, observed, or the model of our forecast,
          pooled or common_factor.
      - name: total_lower_95
        description: >-
          The lowest total along the 95% bounds of life expectancy, usually that of the longest
          lives. All else is held. Null if no population lasts along one of them.
      - name: total_upper_95
        description: The highest such total.
      - name: e0_female
        description: Women's life expectancy at birth from last_improvement_year on.
      - name: e0_male
        description: The same for men.
