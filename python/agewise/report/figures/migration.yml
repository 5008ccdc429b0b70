- id: migration
  title: Migration
  introduction: >-
    The residual is the change in a cohort that deaths do not explain, so it also holds every error
    in the counts. The model of Raymer et al. (2025) spreads the net total over ages smoothly.
  figures:
    - id: migration-by-age
      title: Net migration by age, residual and modelled
      units: Persons in the period
      needs: [migration_residuals, migration_by_age, migration_schedules, population]
      side_inputs: [flow]
      if_empty: It is estimated for countries, from their population by age in consecutive periods.
      sql: |-
        with periods as (
            select location_id, start_year, end_year, max(age_span) as span
            from marts.migration_residuals
            where {{ chosen }}
            group by all
        ),
        methods as (
            select location_id, year as start_year, residual_method, is_at_ceiling
            from marts.migration_schedules
            where {{ chosen }} and is_best
        ),
        derived as (
            select location_id, year as start_year, is_derived
            from marts.population
            where {{ chosen }} and age = 0 and sex = 'female'
        ),
        residual as (
            select location_id, start_year, end_year, sex, age,
                if(residual_method = 'survival_ratio', survival_ratio,
                    coalesce(vital_statistics, survival_ratio)) as residual,
                nullif(concat_ws(' ',
                    if(span > 1, 'Five-year groups stand at their first age.', null),
                    if(is_derived and span = 1,
                        'The population is derived, not counted, which adds noise.', null),
                    if(is_at_ceiling, 'The fit stopped at the highest flows allowed.', null)
                ), '') as remark
            from marts.migration_residuals
            join periods using (location_id, start_year, end_year)
            left join methods using (location_id, start_year)
            left join derived using (location_id, start_year)
            where {{ chosen }}
        ),
        modelled as (
            -- Migrants are counted at the age they have reached when the period ends.
            select location_id, start_year, sex,
                (age + end_year - 1 - year) // span * span as age,
                sum(net_migration) as modelled
            from marts.migration_by_age
            join (select *, unnest(range(start_year, end_year)) as year from periods)
                using (location_id, year)
            where {{ chosen }} and not is_projection
            group by all
        )
        select location_id, start_year as year, start_year || '–' || end_year as period,
            coalesce(sex, 'both') as sex, age,
            round(sum(residual), 1) as residual, round(sum(modelled), 1) as modelled, remark
        from residual
        left join modelled using (location_id, start_year, sex, age)
        where residual is not null
        group by location_id, start_year, end_year, remark, age, rollup (sex)
        order by all
      chart:
        kind: lines
        x: age
        x_title: Age at the end of the period
        digits: 0
        from_zero: true
        controls:
          - {column: year, label: Period, is_slider: true, shows: period}
          - {column: sex, label: Sex, labels: {both: Both, female: Female, male: Male}}
        series:
          - {column: residual, label: Residual, colour: grey, has_points: true}
          - {column: modelled, label: Modelled, colour: red}

    - id: migration-fan
      title: Forecast of net migration
      units: Five-year periods, each at its last year
      note: The method is that of Welch, Ševčíková and Raftery (2024).
      needs: [migration_forecast, migration_flow_rates]
      side_inputs: [bilateral]
      sql: |-
        with forecast as (
            select location_id, model, indicator, year, median, lower_80, upper_80,
                lower_95, upper_95, fertility_dataset, true as is_projection
            from marts.migration_forecast
            where {{ chosen }} and indicator in ('net_migration', 'net_migration_rate')
        ),
        past as (
            -- The agnostic model is fitted to the crude rates.
            select location_id, year, 'net_migration_rate' as indicator,
                net_migration_rate as observed, false as is_projection
            from marts.migration_flow_rates
            where {{ chosen }} and model = 'agnostic'
        )
        select * from forecast
        union all by name
        select * from past join (select distinct location_id, model from forecast) using (location_id)
        order by location_id, model, indicator, year
      chart:
        kind: lines
        x: year
        controls:
          - column: indicator
            label: Show
            labels: {net_migration_rate: "Per 1,000 a year", net_migration: Persons}
          - column: model
            label: Model
            labels:
              standardised: Age-standardised
              recency_weighted: Recency-weighted
              agnostic: Age-agnostic
        series:
          - {column: observed, label: Past rate, colour: ink}
          - {column: median, bands: "", label: Median forecast, colour: blue, dash: dashed}
