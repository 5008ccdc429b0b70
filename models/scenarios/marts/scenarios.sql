with spans as (
    select
        dataset,
        location_id,
        scenario,
        max(year) as horizon,
        any_value(migration_schedule) as migration_schedule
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
    migration_schedule,
    definition
from spans
inner join {{ ref('stg_scenarios__definitions') }} using (dataset, location_id, scenario)
inner join lenders using (dataset, location_id)
inner join {{ ref('locations') }} using (dataset, location_id)
order by dataset, scenario, location_id
