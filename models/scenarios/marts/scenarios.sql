with spans as (
    select
        dataset,
        location_id,
        scenario,
        max(year) as horizon
    from {{ ref('int_scenario_years') }}
    group by all
),

lenders as (
    select distinct
        dataset,
        location_id,
        fertility_dataset
    from {{ scoped(ref('projection_fertility')) }}
)

select
    {{ place_columns() }},
    scenario,
    json_extract_string(definition, '$.description') as description,
    base_year,
    horizon,
    fertility_dataset,
    coalesce(schedule, 'default') as migration_schedule,
    definition,
    json_extract_string(definition, '$.basis') as basis
from spans
inner join {{ ref('stg_scenarios__definitions') }} using (dataset, location_id, scenario)
inner join lenders using (dataset, location_id)
left join {{ ref('outlook_migrant_ages') }} using (dataset, location_id)
inner join {{ ref('locations') }} using (dataset, location_id)
order by dataset, scenario, location_id
