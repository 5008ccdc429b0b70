with flows as (
    select * from {{ ref('int_observed_flows') }}
),

-- As in section 4.2 of Raymer et al. (2025), each year counts alike, whatever its size.
yearly_shares as (
    select
        *,
        immigration / nullif(sum(immigration) over whole_year, 0) as immigration_share,
        emigration / nullif(sum(emigration) over whole_year, 0) as emigration_share
    from flows
    where age <= {{ last_migrant_age() }}
    window whole_year as (partition by dataset, location_id, year)
),

mean_shares as (
    select
        dataset,
        location_id,
        sex,
        age,
        avg(immigration_share) as immigration_share,
        avg(emigration_share) as emigration_share
    from yearly_shares
    group by all
),

yearly_totals as (
    select
        dataset,
        location_id,
        year,
        sum(immigration + emigration) / 2 as mean_flow
    from flows
    group by all
),

levels as (
    select
        dataset,
        location_id,
        min(year) as first_year,
        max(year) as last_year,
        coalesce(avg(mean_flow / population), {{ setting('migration.default_m', 'double') }}) as m
    from yearly_totals
    left join {{ ref('int_migration_years') }} using (dataset, location_id, year)
    group by dataset, location_id
)

select
    {{ place_columns() }},
    sex,
    age,
    immigration_share,
    emigration_share,
    m,
    first_year,
    last_year
from mean_shares
inner join levels using (dataset, location_id)
inner join {{ ref('int_migration_places') }} using (dataset, location_id)
where immigration_share is not null and emigration_share is not null
order by dataset, location_id, sex, age
