{% set all_marts = [
    'ageing_indicators', 'ageing_components', 'ageing_decomposition', 'standardised_deaths'
] %}

with indicators as (
    select * from {{ scoped(ref('ageing_indicators')) }}
),

with_threshold as (
    select * from indicators
    where poat is not null or old_age_population is not null
),

old_age as (
    select * from {{ scoped(ref('ageing_components')) }}
    where age_group = 'old_age' and population_start > 0
),

largest_effects as (
    select
        dataset,
        location_id,
        start_year,
        end_year,
        method,
        greatest(abs(cohort_turnover), abs(deaths), abs(life_expectancy), abs(migration)) as effect
    from {{ scoped(ref('ageing_decomposition')) }}
),

by_period as (
    select
        * exclude (method, effect),
        max(effect) filter (where method = 'endpoint') as endpoint,
        max(effect) filter (where method = 'chained') as chained
    from largest_effects
    group by all
),

period_ends as (
    select
        *,
        unnest([start_year, end_year]) as year
    from by_period
)

{{ catastrophe_caution(all_marts, 'with_threshold') }}
union all
{{ small_population_caution(all_marts, 'indicators') }}
union all
{{ caution(
    'ageing_decomposition',
    'endpoint_weights_mislead',
    "'The endpoint method weights a long span of great change by its two ends alone, and gives a '
    || 'single effect of ' || round(max(endpoint))::bigint || ' points where chained gives '
    || round(arg_max(chained, endpoint))::bigint || '. Use chained for such spans.'",
    'period_ends',
    'endpoint > least(5 * chained + 10, chained + 500)'
) }}
union all
{{ caution(
    ['ageing_components', 'ageing_decomposition'],
    'old_age_counts_jump',
    "'Deaths leave up to ' || round(max(100 * abs(migration) / population_start))::bigint
    || '% of the old unaccounted for in one year. It is shown as migration, but may be a break in '
    || 'the counts.'",
    'old_age',
    'abs(migration) > 20 + 0.1 * population_start'
) }}
