{{ config(materialized='published_view') }}

select
    {{ place_columns() }},
    year,
    sex,
    age,
    population_start,
    deaths,
    {{ counted('population_end - population_start + deaths') }} as net_migration,
    population_end,
    territorial_change,
    year > last_observed_year as is_projection,
    cohorts.is_graduated
from {{ ref('cohorts') }} as cohorts
inner join {{ ref('locations') }} using (dataset, location_id)
