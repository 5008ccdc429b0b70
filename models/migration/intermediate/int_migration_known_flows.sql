with places as (
    select * from {{ ref('int_migration_places') }}
),

registered as (
    select distinct
        dataset,
        location_id,
        m as gross_rate
    from {{ scoped(ref('migration_observed_profiles')) }}
    where {{ setting('migration.use_observed_profiles', 'boolean') }}
),

periods as (
    select
        dataset,
        location_id,
        start_year,
        end_year,
        sum(inflow + outflow) / 2 / (end_year - start_year) as yearly_flow
    from places
    inner join {{ bilateral_totals() }} as totals on location_id = code_id or iso3 = code
    group by dataset, location_id, start_year, end_year
),

recent_years as (
    select
        dataset,
        location_id,
        yearly_flow / population as gross_rate
    from periods
    inner join {{ ref('int_migration_years') }} using (dataset, location_id)
    where year >= start_year and year < end_year and not is_projection
    qualify
        year > max(year) over (partition by dataset, location_id)
        - {{ setting('migration.recent_years', 'integer') }}
),

bilateral as (
    select
        dataset,
        location_id,
        round(avg(gross_rate), 9) as gross_rate
    from recent_years
    group by all
)

select
    dataset,
    location_id,
    coalesce(
        registered.gross_rate, bilateral.gross_rate, {{ setting('migration.default_m', 'double') }}
    ) as gross_rate,
    case
        when registered.gross_rate is not null then 'observed'
        when is_named_poor or female_share_source = 'setting' then 'setting'
    end as ages_source,
    if(female_share_source = 'setting', female_share_immigration, 0.5) as female_share
from places
left join registered using (dataset, location_id)
left join bilateral using (dataset, location_id)
