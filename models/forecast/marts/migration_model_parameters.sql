select
    {{ place_columns() }},
    model,
    parameter,
    median,
    lower_80,
    upper_80,
    lower_95,
    upper_95,
    r_hat,
    effective_sample_size
from {{ ref('int_forecast_results') }}
left join {{ ref('locations') }} using (dataset, location_id)
where kind = 'parameter'
order by dataset, location_id, model, parameter
