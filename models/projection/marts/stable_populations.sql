with lenders as (
    select
        dataset,
        location_id,
        year,
        fertility_dataset
    from {{ scoped(ref('projection_fertility')) }}
)

select
    {{ place_columns() }},
    limits.* exclude (dataset, location_id, is_modelled, stable_shares, stationary_shares),
    case
        when stationary_population is not null then 'exists'
        when net_reproduction_rate >= 1 then 'above_replacement'
        else 'too_few_immigrants'
    end as stationary_status,
    fertility_dataset,
    year > last_observed_year as is_projection,
    is_graduated,
    case
        when stationary_population is not null then if(is_modelled, 'model_schedule', 'residual')
    end as migration_ages
from {{ ref('int_stable_populations') }} as limits
inner join lenders using (dataset, location_id, year)
inner join {{ ref('locations') }} using (dataset, location_id)
order by dataset, location_id, year
