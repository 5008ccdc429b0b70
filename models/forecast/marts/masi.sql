select
    {{ place_columns() }},
    year,
    masi,
    masi_ratio,
    base_year,
    {{ is_projected_stock() }} as is_projection,
    is_graduated
from {{ ref('int_forecast_masi') }}
inner join {{ ref('locations') }} using (dataset, location_id)
order by dataset, location_id, year
