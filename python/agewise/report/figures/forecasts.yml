- id: forecasts
  title: Forecasts
  introduction: >-
    Life expectancy is agewise's own forecast, beside the source's projection if it has one. The
    other figures rest on the outlook: by default that projection, and ours where there is none.
    The support ratio follows Parr, Li and Tickle (2015), and the population Welch, Ševčíková and
    Raftery (2024).
  figures:
    - id: life-expectancy
      title: Life expectancy at birth
      units: Years
      needs: [life_tables]
      extras:
        mortality_forecast: {column: forecast, missing: There is no forecast.}
      sql: |-
        with source as (
            select location_id, sex, year, ex as e0, is_projection
            from marts.life_tables
            where {{ chosen }} and age = 0 and sex <> 'both'
        ){{ "," if 'mortality_forecast' in marts else "" }}
        {% if 'mortality_forecast' in marts %}
        forecast as (
            select location_id, sex, year, e0 as forecast,
                e0_lower_80, e0_upper_80, e0_lower_95, e0_upper_95,
                if(is_mortality_rising, 'Death rates rose over the fitted years, and the '
                    || 'forecast carries that on. Do not rely on it.', null) as remark
            from marts.mortality_forecast
            where {{ chosen }}
        )
        select * replace (coalesce(is_projection, true) as is_projection)
        from source full join forecast using (location_id, sex, year)
        {% else %}
        select * from source
        {% endif %}
        order by location_id, sex, year
      chart:
        kind: lines
        x: year
        digits: 1
        controls: [{column: sex, label: Sex, labels: {female: Female, male: Male}}]
        series:
          - {column: e0, label: In the source, colour: ink}
          - {column: forecast, bands: e0_, label: Forecast, colour: blue, dash: dashed}

    - id: fertility-outlook
      title: Total fertility, and the future that the projections assume
      units: Children per woman
      needs: [projection_fertility, outlook]
      if_empty: It needs fertility by age, the place's own or from a WPP release.
      sql: |-
        with future as (
            select location_id, year, tfr as outlook,
                tfr_lower_80, tfr_upper_80, tfr_lower_95, tfr_upper_95,
                case arg_min(fertility_basis, year) over (partition by location_id)
                    when 'source' then 'The outlook is the source''s projection.'
                    when 'agewise' then 'The outlook is agewise''s forecast.'
                    else 'The outlook holds fertility constant.'
                end as remark
            from marts.outlook
            where {{ chosen }} and tfr is not null and year <= 2100
        ),
        past as (
            select location_id, year, tfr
            from marts.projection_fertility
            anti join future using (location_id, year)
            where {{ chosen }} and year <= 2100
        )
        select *, tfr is null as is_projection
        from past full join future using (location_id, year)
        order by location_id, year
      chart:
        kind: lines
        x: year
        digits: 2
        series:
          - {column: tfr, label: Estimates, colour: ink}
          - {column: outlook, bands: tfr_, label: Outlook, colour: blue, dash: dashed}

    - id: support-ratio
      title: The support ratio, with and without longer lives
      units: Weekly hours worked per head
      note: Mortality follows the outlook. Fertility, migration and labour rates are held constant.
      needs: [support_ratios]
      side_inputs: [labour]
      if_empty: It is projected for countries with a mortality forecast and fertility rates.
      sql: |-
        select location_id, scenario, year, support_ratio, fertility_dataset,
            if(labour_profile = 'ages_20_64',
                'With no labour data, everyone aged 20-64 counts as working 40 hours.',
                'Labour rates are from ' || if(labour_profile = 'oecd', 'the OECD.', 'a side input.')) as remark
        from marts.support_ratios
        where {{ chosen }} and year <= base_year + 100
        order by location_id, scenario, year
      chart:
        kind: lines
        x: year
        is_projected: true
        series:
          - {column: support_ratio, where: {scenario: forecast_mortality}, label: Forecast mortality, colour: blue}
          - {column: support_ratio, where: {scenario: constant_mortality}, label: Constant mortality, colour: ink, dash: dashed}

    - id: population-fan
      title: Forecast of the population
      units: Persons on 1 January
      is_wide: true
      needs: [population_forecast, ageing_indicators]
      side_inputs: [bilateral]
      sql: |-
        with forecast as (
            select location_id, model, year, median, lower_80, upper_80, lower_95, upper_95,
                fertility_dataset, 'Uncertainty comes from ' || uncertainty_sources || '.' as remark
            from marts.population_forecast
            where {{ chosen }} and indicator = 'population'
        ),
        source as (
            select location_id, model, year, round(population)::bigint as population, is_projection
            from marts.ageing_indicators
            join (select distinct location_id, model from forecast) using (location_id)
            where {{ chosen }} and population is not null
        )
        select * replace (coalesce(is_projection, true) as is_projection)
        from source full join forecast using (location_id, model, year)
        order by location_id, model, year
      chart:
        kind: lines
        x: year
        digits: 0
        from_zero: true
        may_be_logarithmic: true
        controls:
          - &models
            column: model
            label: Migration model
            labels:
              standardised: Age-standardised
              recency_weighted: Recency-weighted
              agnostic: Age-agnostic
        series:
          - {column: population, label: In the source, colour: ink}
          - {column: median, bands: "", label: Median forecast, colour: blue, dash: dashed}

    - id: forecast-pyramid
      title: Forecast of the population by age and sex
      units: Persons on 1 January, in five-year age groups
      note: The last bar holds all higher ages. Each group has its own interval, and these do not add up.
      is_wide: true
      needs: [population_forecast_by_age]
      side_inputs: [bilateral]
      sql: |-
        select location_id, model, year, sex, age, round(median)::bigint as median,
            round(lower_80)::bigint as lower_80, round(upper_80)::bigint as upper_80,
            round(lower_95)::bigint as lower_95, round(upper_95)::bigint as upper_95
        from marts.population_forecast_by_age
        where {{ chosen }}
        order by location_id, model, year, sex, age
      chart:
        kind: forecastPyramid
        is_projected: true
        controls:
          - *models
          - {column: year, label: Year, is_slider: true, default: 2050}
