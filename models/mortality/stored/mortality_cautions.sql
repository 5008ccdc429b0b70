{% set marts = ['mortality_forecast', 'forecast_life_tables'] %}

with paths as (
    select
        dataset,
        location_id,
        sex,
        arg_max(e0, year) - arg_min(e0, year) as gain,
        max(e0) as highest,
        max(year) as last_year,
        max(year) - min(year) as horizon,
        arg_max(e0_upper_95 - e0_lower_95, year) as last_width
    from {{ scoped(ref('mortality_forecast')) }}
    group by all
),

shocked as (
    select * from {{ ref('int_mortality_paths') }}
    where starts_in_shock and is_published
    qualify year = min(year) over (partition by dataset, location_id)
)

{{ caution(
    marts,
    'mortality_forecast_falls',
    "'Life expectancy falls by ' || round(-min(gain), 1) || ' years, because the model carries a '
    || 'bad spell on. Fit other years, with mortality.last_fit_year or mortality.exclude_years.'",
    'paths',
    'gain < 0',
    year='null'
) }}
union all
{{ caution(
    marts,
    'mortality_forecast_runs_away',
    "'Life expectancy reaches ' || round(max(highest))::integer || ' by ' || max(last_year)
    || ', because the model carries a spell of fast gains on. Fit other years.'",
    'paths',
    'highest > 102 + greatest(last_year - 2100, 0) / 5',
    year='null'
) }}
union all
{{ caution(
    marts,
    'interval_too_narrow',
    "'The 95% interval of ' || max(last_year) || ' is only ' || round(min(last_width), 1)
    || ' years wide. It reflects how smooth past rates were, not how little is known of the future.'",
    'paths',
    'horizon >= 50 and last_width < 4',
    year='null'
) }}
union all
{{ caution(
    marts,
    'starts_in_a_shock',
    "'Life expectancy in ' || min(year) || ' is over a year below its earlier trend. The forecast '
    || 'takes that for a shock, such as a war or an epidemic, and expects it to pass.'",
    'shocked'
) }}
