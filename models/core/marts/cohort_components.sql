{{ config(materialized='published_view') }}

select
    {{ place_columns() }},
    year,
    sex,
    age,
    cohorts.population_start::double as population_start,
    cohorts.deaths::double as deaths,
    (cohorts.population_end - cohorts.population_start + cohorts.deaths)::double as net_migration,
    cohorts.population_end::double as population_end,
    territorial_change,
    year > last_observed_year as is_projection,
    cohorts.is_graduated
from {{ ref('cohorts') }} as cohorts
inner join {{ ref('locations') }} using (dataset, location_id)
