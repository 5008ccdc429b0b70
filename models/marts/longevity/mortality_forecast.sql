with forecasts as (
    select
        dataset,
        location_id,
        drift > 0 as is_mortality_rising,
        unnest(forecast, recursive := true)
    from {{ ref('int_mortality_models') }}
)

select
    {{ place_columns() }},
    forecasts.* exclude (dataset, location_id, is_mortality_rising),
    is_mortality_rising
from forecasts
inner join {{ ref('locations') }} using (dataset, location_id)
