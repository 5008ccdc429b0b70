{# The number of the five-year period that holds a calendar year. Period 0 ends at the origin. #}
{% set step_of_year = 'floor((year - origin_year) / 5) + 1' %}

with places as (
    select * from {{ scoped(ref('forecast_places')) }}
),

annual_places as (
    select * from places
    where period_years = 1
),

five_year_places as (
    select * from places
    where period_years = 5
),

stocks as (
    select
        dataset,
        location_id,
        (year - origin_year) / 5 as step,
        sex,
        least(age, open_age) // 5 * 5 as age,
        population
    from {{ scoped(ref('population')) }}
    inner join annual_places using (dataset, location_id)
    where year <= origin_year and (year - origin_year) % 5 = 0
    union all
    select
        dataset,
        location_id,
        (year - origin_year) / 5 as step,
        sex,
        least(age, open_age) as age,
        population
    from {{ five_year_population() }}
    inner join five_year_places using (dataset, location_id)
    where year <= origin_year
),

-- A year counts towards its period. The year that starts at a period's end, or else the last one
-- observed, also dates the threshold there.
life_table_years as (
    select
        dataset,
        location_id,
        origin_year,
        open_age,
        unnest(range(origin_year - 5 * periods, origin_year))::integer as year
    from annual_places
),

life_table_uses as (
    select
        *,
        'mx' as measure,
        {{ step_of_year }} as step
    from life_table_years
    union all
    select
        *,
        'mx_of_year' as measure,
        ceil((year - origin_year) / 5) as step
    from life_table_years
    where (year - origin_year) % 5 = 0 or year = origin_year - 1
),

life_tables as (
    select
        dataset,
        location_id,
        measure,
        step,
        sex,
        if(age between 1 and 4, 1, least(age, open_age) // 5 * 5) as age,
        mx,
        person_years
    from {{ scoped(ref('life_tables')) }}
    inner join life_table_uses using (dataset, location_id, year)
    union all
    select
        dataset,
        location_id,
        'mx' as measure,
        (end_year - origin_year) / 5 as step,
        sex,
        least(age, open_age) as age,
        mx,
        person_years
    from {{ scoped(ref('abridged_life_tables')) }}
    inner join five_year_places using (dataset, location_id)
),

annual_totals as (
    select
        dataset,
        location_id,
        {{ step_of_year }} as step,
        if(count(net_migration) = 5, {{ exact_sum('net_migration', 4) }}, null) as net_migration,
        coalesce(median(sex_ratio_at_birth), 1.05) as sex_ratio_at_birth
    from {{ scoped(ref('annual_totals')) }}
    inner join annual_places using (dataset, location_id)
    where year < origin_year
    group by all
),

five_year_totals as (
    select
        dataset,
        location_id,
        totals.measure,
        (end_year - origin_year) / 5 as step,
        sex,
        value
    from {{ five_year_totals() }} as totals
    inner join five_year_places using (dataset, location_id)
    where totals.measure in ('net_migration', 'sex_ratio_at_birth', 'tfr') and variant = 'medium'
),

rates as (
    select
        dataset as fertility_dataset,
        location_id,
        year as pattern_year,
        age,
        fertility_rate
    from {{ ref('fertility') }}
),

levels as (
    select
        dataset,
        location_id,
        year,
        pattern_year,
        level_factor
    from {{ scoped(ref('projection_fertility')) }}
),

fertility as (
    select
        dataset,
        location_id,
        {{ step_of_year }} as step,
        age // 5 * 5 as age,
        {{ exact_sum('fertility_rate * level_factor', 12) }}
        / 5 / count(distinct year) as value
    from places
    inner join levels using (dataset, location_id)
    inner join rates using (fertility_dataset, location_id, pattern_year)
    where year < origin_year and (period_years = 1 or fertility_dataset <> dataset)
    group by all
    union all
    select
        dataset,
        location_id,
        tfr.step,
        age,
        share * tfr.value / 5 as value
    from {{ five_year_fertility_shares() }}
    inner join five_year_places using (dataset, location_id)
    inner join five_year_totals as tfr using (dataset, location_id)
    where tfr.measure = 'tfr' and tfr.step = (end_year - origin_year) / 5
),

-- The year of a break is the first 1 January on the new basis.
breaks as (
    select
        dataset,
        location_id,
        'breaks' as measure,
        ceil((year - origin_year) / 5) as step,
        count(*) as value
    from {{ scoped(ref('breaks')) }}
    inner join places using (dataset, location_id)
    where kind in ('territory', 'recount')
    group by all
),

measures as (
    select
        * exclude (population),
        'population' as measure,
        {{ exact_sum('population', 6) }} as value
    from stocks
    group by all
    union all by name
    select
        * exclude (mx, person_years),
        -- Rounded tables can have nobody alive at the oldest ages.
        case
            when max(person_years) < 0.01 then max(mx)
            else {{ exact_sum('mx * person_years', 8) }} / {{ exact_sum('person_years', 8) }}
        end as value
    from life_tables
    where sex <> 'both'
    group by all
    union all by name
    select
        *,
        'fertility' as measure
    from fertility
    union all by name
    select * from five_year_totals
    union all by name
    select * from breaks
    union all by name
    select * from annual_totals
    unpivot (value for measure in (net_migration, sex_ratio_at_birth))
)

select
    dataset,
    location_id,
    measure,
    step::integer as step,
    sex,
    age,
    value
from measures
inner join places using (dataset, location_id)
where step between -periods and 0
order by dataset, measure, location_id, step, sex, age
