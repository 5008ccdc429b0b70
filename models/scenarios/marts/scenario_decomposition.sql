{% set keys = 'dataset, location_id, scenario, variant' %}

with years as (
    select * from {{ scoped(ref('int_scenario_years')) }}
),

cohorts as (
    select
        {{ keys }},
        year,
        unnest(range(len(deaths))) as age,
        unnest(population_start) as population_start,
        unnest(deaths) as deaths,
        unnest(net_migration) as net_migration,
        unnest(territorial_change) as territorial_change
    from years
),

-- As in ageing_components, a threshold within a year of the open age cannot be followed.
thresholds as (
    select
        {{ keys }},
        year,
        boundary
    from years
    where boundary <= len(deaths) - 2
),

accounts as (
    {{ ageing_accounts('cohorts', 'thresholds', keys) }}
),

spans as (
    select
        {{ keys }},
        min(year) as base_year,
        max(year) as horizon
    from years
    group by all
),

decades as (
    select
        *,
        unnest(range(base_year // 10 * 10, horizon, 10))::integer as decade
    from spans
),

periods as (
    select distinct
        {{ keys }},
        unnest([base_year, greatest(decade, base_year)]) as start_year,
        unnest([horizon, least(decade + 10, horizon)]) as end_year
    from decades
),

effects as (
    {{ das_gupta('accounts', 'periods', keys) }}
)

select
    {{ place_columns() }},
    effects.* exclude (dataset, location_id)
from effects
inner join {{ ref('locations') }} using (dataset, location_id)
order by dataset, scenario, location_id, variant, method, start_year, end_year
