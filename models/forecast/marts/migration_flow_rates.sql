select
    {{ place_columns() }},
    model,
    year - 5 as start_year,
    year,
    inflow_rate,
    outflow_rate,
    inflow_rate - outflow_rate as net_migration_rate,
    flow_split
from {{ ref('int_forecast_results') }}
inner join {{ ref('locations') }} using (dataset, location_id)
where kind = 'past_rate'
order by dataset, location_id, model, year
