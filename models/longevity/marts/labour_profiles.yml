models:
  - name: labour_profiles
    description: >-
      One row per country, sex and age: the work that the support ratios assume.
    config:
      meta:
        needs: >-
          a mortality forecast, population and net migration by age, and fertility (its own
          or from a WPP dataset)
    data_tests:
      - groups_satisfy:
          name: labour_profiles_groups
          description: A labour profile repeats an age, or has an impossible rate.
          arguments:
            by: [dataset, location_id, sex]
            rules:
              each age has one value: count(distinct age) = count(*) and count(hours_per_person)
                = count(*)
              rates are per cent: >-
                min(least(participation_rate, employment_rate)) >= 0 and max(greatest(participation_rate,
                employment_rate)) <= 100
      - plausible_or_cautioned:
          name: labour_profiles_are_plausible
          description: More than 2% of people over 90 are in the labour force.
          arguments:
            cautions: ref('longevity_cautions')
            reasons: [work_past_90_as_given]
            rules:
              few work past 90: age < 90 or participation_rate <= 2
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
      - name: sex
        description: female or male.
      - name: age
        description: "{{ doc('age') }}"
      - name: participation_rate
        description: Per cent of the population in the labour force.
      - name: employment_rate
        description: Per cent of the labour force in work.
      - name: weekly_hours
        description: Weekly hours per employed person.
      - name: hours_per_person
        description: 'Weekly hours per person: the product of the three.'
      - name: labour_profile
        description: >-
          Where participation comes from: user, oecd, or ages_20_64 (no input: everyone aged
          20-64 works 40 hours).
      - name: employment_source
        description: >-
          Where the employment rate comes from: user, oecd, parr_2015 (the paper), parr_2015_mean
          (the mean of its countries) or ages_20_64.
      - name: hours_source
        description: >-
          Where hours come from: user, oecd, parr_2015 (the paper), parr_2015_mean (the mean
          of its countries) or ages_20_64.
