with lenders as (
    select
        dataset,
        location_id,
        year as base_year,
        fertility_dataset
    from {{ scoped(ref('projection_fertility')) }}
)

select
    {{ place_columns() }},
    projected.* exclude (dataset, location_id, migration_assumption),
    fertility_dataset,
    {{ is_projected_stock() }} as is_projection,
    is_graduated,
    migration_assumption
from {{ ref('int_counterfactuals') }} as projected
inner join lenders using (dataset, location_id, base_year)
inner join {{ ref('locations') }} using (dataset, location_id)
order by dataset, location_id, base_year, scenario, year
