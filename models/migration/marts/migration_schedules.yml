models:
  - name: migration_schedules
    description: >-
      One row per country, year and family of schedules: the parameters of the model of Raymer et
      al. (2025), and the total flows that they imply.
    config:
      meta:
        needs: a population and net migration, given or as a residual, for the same year
    data_tests:
      - groups_satisfy:
          name: each_year_has_one_best_family
          description: A year needs one row for each family, and the one with the least error as best.
          arguments:
            by: [dataset, location_id, year]
            rules:
              both families: count(*) = 2 and count(distinct family) = 2
              one best: count_if(is_best) = 1
              least error: min(error) filter (where is_best) is not distinct from min(error)
      - rows_satisfy:
          name: migration_schedules_are_sound
          description: A schedule breaks a rule of the model.
          arguments:
            rules:
              parameters are numbers: isfinite(m + mu_immigration + mu_emigration)
              m is within its bound: m >= abs(net_migration) / (2 * population)
              flows are not negative: least(immigration, emigration) >= 0
              flows give the net total: >-
                abs(immigration - emigration - net_migration) <= 1e-12 * (immigration + emigration)
              a fit is no worse than the defaults: >-
                parameter_source <> 'optimised' or (isfinite(error) and error <= default_error)
      - sexes_follow_residuals:
          name: migrants_have_the_sexes_of_the_residual
          description: Women's net migration is far from what the place's own residuals say.
          config: {severity: warn, tags: [plausibility]}
          arguments:
            residuals: "ref('migration_residuals')"
            cautions: "ref('migration_cautions')"
      - named_places_exist:
          name: migration_places_are_known
          description: No dataset has this place, so what names it has no effect.
          config:
            severity: warn
          arguments:
            locations: "ref('locations')"
            flows: "ref('stg_flows__observed')"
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
        description: Calendar year.
      - name: family
        description: western_standard or low_dependency.
      - name: m
        description: >-
          The mean of the two flows for each inhabitant in a year, as in the paper: 0.007 is 7 per
          1,000.
      - name: mu_immigration
        description: >-
          The peak-age parameter of immigration. The curve's highest point is 3.2 years later.
      - name: mu_emigration
        description: The peak-age parameter of emigration.
      - name: error
        description: >-
          Root mean square difference from the residual, in persons for each sex and age group up
          to 75 in the fitted period. Null unless optimised.
      - name: default_error
        description: The same for the family's default parameters.
      - name: relative_error
        description: >-
          The error per 100 of the residual's own root mean square. Null unless optimised, or if
          the residual is zero.
      - name: is_best
        description: >-
          True for the family that is applied: the one with the lower error, or the lower mean
          relative_error where parameters are means.
      - name: parameter_source
        description: >-
          optimised, recent_mean, cross_country_mean or default. Under the rule `fading`, years near
          a fitted one keep part of its parameters.
      - name: residual_method
        description: The residual that was fitted, vital_statistics or survival_ratio.
      - name: fit_start_year
        description: >-
          Start of the period that was fitted. Five years share a fit in a five-year source.
      - name: fit_end_year
        description: End of the period that was fitted.
      - name: direction
        description: receiving if net migration is zero or more, else sending.
      - name: sex_pattern
        description: neutral, younger_male, younger_female or none.
      - name: female_share_immigration
        description: Women's share of immigrants, from 0 to 1.
      - name: female_share_emigration
        description: Women's share of emigrants, from 0 to 1.
      - name: female_share_source
        description: setting, residuals, bilateral_flows, flow_patterns or equal.
      - name: population
        description: Mid-year population, or that of 1 January where the next year's is unknown.
      - name: net_migration
        description: The year's net migration in persons, as in annual_totals.
      - name: immigration
        description: >-
          Immigrants that the parameters imply. A device for shaping net migration, not an estimate
          of the true flow.
      - name: emigration
        description: Emigrants that the parameters imply.
      - name: is_at_bound
        description: True where m is at its lower bound, so that the smaller flow is zero.
      - name: is_at_ceiling
        description: True where the fit was stopped by the setting migration.highest_m.
      - name: has_zero_total
        description: >-
          True where net migration is zero. Any gains and losses by age cancel.
      - name: is_tiny
        description: >-
          True for fewer than 20,000 people, whose residuals are mostly chance and rounding.
      - name: has_poor_data
        description: True for a country whose own fits are not used for other years.
      - name: uses_observed_profile
        description: >-
          True where migration_by_age applies migration_observed_profiles instead of these
          parameters.
      - name: is_projection
        description: "{{ doc('is_projection') }}"
