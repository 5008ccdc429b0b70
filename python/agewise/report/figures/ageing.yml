- id: structure
  title: Age structure
  introduction: >-
    The old-age dependency ratio (OADR) counts people as old from 65. The prospective ratio (POADR)
    counts them from the threshold: the age at which they have {remaining_years} years left to live.
  figures:
    - id: pyramid
      title: Population by age and sex
      units: Persons on 1 January
      note: The last bar holds all higher ages. The scale follows the year.
      needs: [population]
      if_empty: It needs the population of women and of men.
      extras:
        ageing_indicators: {column: poat, missing: There is no threshold.}
      sql: |-
        with ages as (
            select location_id, year, age,
                round(sum(population) filter (sex = 'female'))::bigint as female,
                round(sum(population) filter (sex = 'male'))::bigint as male,
                is_projection
            from marts.population
            where {{ chosen }} and sex <> 'both'
            group by all
        )
        {% if 'ageing_indicators' in marts %}
        select ages.*, poat
        from ages
        left join (
            select location_id, year, poat from marts.ageing_indicators
            where {{ chosen }}
        ) using (location_id, year)
        {% else %}
        select * from ages
        {% endif %}
        order by location_id, year, age
      chart:
        kind: pyramid
        controls: [{column: year, label: Year, is_slider: true}]

    - id: threshold
      title: The prospective old-age threshold
      units: Years of age, both sexes
      needs: [ageing_indicators]
      if_empty: It needs death rates by age.
      sql: |-
        select location_id, year, poat, is_projection
        from marts.ageing_indicators
        where {{ chosen }} and poat is not null
        order by all
      chart:
        kind: lines
        x: year
        digits: 1
        height: 380
        series:
          - {column: poat, label: Threshold, colour: ink}

    - id: dependency
      title: Old-age dependency, chronological and prospective
      units: Old people per 100 of working age
      is_wide: true
      needs: [ageing_indicators]
      if_empty: It needs population by age.
      extras:
        population_forecast: {column: poadr_median, missing: There are no forecast intervals.}
      side_inputs: [bilateral]
      sql: |-
        with source as (
            select location_id, year, oadr, poadr, is_projection
            from marts.ageing_indicators
            where {{ chosen }} and oadr is not null
        ){{ "," if 'population_forecast' in marts else "" }}
        {% if 'population_forecast' in marts %}
        forecast as (
            select location_id, year,
                {% for ratio in ('oadr', 'poadr') %}
                {% for bound in ('median', 'lower_80', 'upper_80', 'lower_95', 'upper_95') %}
                min({{ bound }}) filter (indicator = '{{ ratio }}') as {{ ratio }}_{{ bound }},
                {% endfor %}
                {% endfor %}
                model, min(fertility_dataset) as fertility_dataset,
                'The forecast is the ' || model || ' migration model, with uncertainty from '
                    || min(uncertainty_sources) || '.' as remark
            from marts.population_forecast
            where {{ chosen }}
            group by location_id, year, model
            qualify row_number() over (
                partition by location_id, year order by model <> 'standardised', model
            ) = 1
        )
        select * replace (coalesce(is_projection, true) as is_projection)
        from source full join forecast using (location_id, year)
        {% else %}
        select * from source
        {% endif %}
        order by location_id, year
      chart:
        kind: lines
        x: year
        digits: 1
        from_zero: true
        height: 340
        series:
          - {column: oadr, label: OADR in the source, colour: red}
          - {column: oadr_median, bands: oadr_, label: OADR forecast, colour: red, dash: dashed}
          - {column: poadr, label: POADR in the source, colour: blue}
          - {column: poadr_median, bands: poadr_, label: POADR forecast, colour: blue, dash: dashed}

- id: drivers
  title: What drives ageing
  introduction: >-
    POADR rises as cohorts reach the threshold faster than they reach age 15. Deaths, a rising
    threshold and young migrants lower it. The method is Dörflinger's (2025).
  figures:
    - id: period-drivers
      title: Change in POADR over a period
      units: Percentage points
      note: >-
        Endpoint weights use the period's two ends, as the paper does. Chained weights use each
        year's own, so that periods add up.
      needs: [ageing_components]
      also_about: [ageing_decomposition]
      if_empty: It needs population, deaths and a threshold in consecutive years.
      sql: |-
        select location_id, year, age_group, population_start, cohort_turnover, deaths,
            life_expectancy, migration, territorial_change, population_end, is_projection
        from marts.ageing_components
        where {{ chosen }}
        order by all
      chart: {kind: waterfall}

    - id: decade-drivers
      title: Change in POADR by decade
      units: Percentage points, chained weights
      needs: [ageing_decomposition]
      if_empty: It needs a whole decade of population and deaths by age.
      sql: |-
        select location_id, start_year || '–' || end_year as period, total, cohort_turnover,
            deaths, life_expectancy, migration, territorial_change, is_projection
        from marts.ageing_decomposition
        where {{ chosen }}
            and method = 'chained' and start_year % 10 = 0 and end_year = start_year + 10
        order by location_id, start_year
      chart: {kind: stacks, label: period}
