{{ config(materialized='published_view') }}

select
    {{ place_columns() }},
    year,
    sex,
    age,
    deaths::double as deaths,
    exposure::double as exposure,
    year > last_observed_year as is_projection,
    cells.is_graduated
from {{ ref('deaths_by_age') }} as cells
inner join {{ ref('locations') }} using (dataset, location_id)
