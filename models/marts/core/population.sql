select
    {{ place_columns() }},
    year,
    sex,
    age,
    {{ counted('population') }} as population,
    {{ is_projected_stock() }} as is_projection,
    stocks.is_graduated,
    is_derived
from {{ scoped(ref('int_population')) }} as stocks
inner join {{ ref('locations') }} using (dataset, location_id)
