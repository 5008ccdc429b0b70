models:
  - name: outlook
    description: >-
      One row per place and future year: the fertility, mortality and migration that every
      projection assumes, whose they are, and the population that follows from them.
    config:
      meta:
        needs: fertility or death rates by age and sex
    data_tests:
      - unique_key:
          arguments:
            columns: [dataset, location_id, year]
      - rows_satisfy:
          name: outlook_years_are_consistent
          description: A year of the outlook lacks a figure or its basis, or contradicts itself.
          arguments:
            rules:
              each figure has its basis: >-
                (tfr is null) = (fertility_basis is null)
                and (e0_female is null) = (mortality_basis is null)
                and (net_migration is null) = (migration_basis is null)
              the flows are not negative and give the net: >-
                immigration is null or (least(immigration, emigration) > -1e-6
                and abs(immigration - emigration - net_migration) < 0.01)
              the population is not negative: coalesce(population, 0) >= 0
      - outlook_is_its_basis:
          name: outlook_is_its_basis
          description: The outlook's TFR or life expectancy is not that of the basis which it names.
          arguments:
            source_fertility: ref('projection_fertility')
            our_fertility: ref('fertility_forecast')
            our_mortality: ref('mortality_forecast')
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
        description: The calendar year of the events, from the first unobserved one to 2150.
      - name: tfr
        description: The total fertility rate, in children per woman.
      - name: e0_female
        description: Women's period life expectancy at birth.
      - name: e0_male
        description: Men's period life expectancy at birth.
      - name: net_migration
        description: >-
          Immigrants less emigrants, in persons. The source's is the residual of its projected
          population, births and deaths.
      - name: fertility_basis
        description: >-
          source for the dataset's own projection, agewise for our forecast, or constant for a level
          that is held. Null where the place lacks fertility.
      - name: mortality_basis
        description: The same for mortality.
      - name: migration_basis
        description: The same for migration.
      - name: immigration
        description: >-
          Persons who arrive. Null where migration is the source's, which gives only the net.
      - name: emigration
        description: Persons who leave, likewise.
      - name: population
        description: Persons on 1 January. Null where the place lacks one of the three components.
      - name: births
        description: Live births in the year.
      - name: deaths
        description: Deaths in the year.
      - name: tfr_lower_80
        description: >-
          The lower bound of the 80% interval of tfr. Bounds are the source's where it gives them,
          and otherwise have the spread of our forecast.
      - name: tfr_upper_80
        description: The upper bound of the 80% interval of tfr.
      - name: tfr_lower_95
        description: The lower bound of the 95% interval of tfr.
      - name: tfr_upper_95
        description: The upper bound of the 95% interval of tfr.
      - name: e0_female_lower_80
        description: >-
          The lower bound of the 80% interval of e0_female. Bounds are the source's where it gives
          them, and otherwise have the spread of our forecast.
      - name: e0_female_upper_80
        description: The upper bound of the 80% interval of e0_female.
      - name: e0_female_lower_95
        description: The lower bound of the 95% interval of e0_female.
      - name: e0_female_upper_95
        description: The upper bound of the 95% interval of e0_female.
      - name: e0_male_lower_80
        description: >-
          The lower bound of the 80% interval of e0_male. Bounds are the source's where it gives
          them, and otherwise have the spread of our forecast.
      - name: e0_male_upper_80
        description: The upper bound of the 80% interval of e0_male.
      - name: e0_male_lower_95
        description: The lower bound of the 95% interval of e0_male.
      - name: e0_male_upper_95
        description: The upper bound of the 95% interval of e0_male.
      - name: sex_ratio_at_birth
        description: Boys born per girl.
