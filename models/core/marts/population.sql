{{ config(materialized='published_view') }}

with un as (
    {{ persons_by_sex(
        source('raw', 'un_population'), 'dataset, location_id, year, age, is_mid_year', 'population'
    ) }}
),

stocks as (
    select
        * exclude (is_mid_year),
        false as is_graduated,
        false as is_derived
    from un
    where not is_mid_year
    union all by name
    select * replace (population::double as population) from {{ ref('computed_population') }}
)

select
    {{ place_columns() }},
    year,
    sex,
    age,
    population,
    {{ is_projected_stock() }} as is_projection,
    stocks.is_graduated,
    is_derived
from stocks
inner join {{ ref('locations') }} using (dataset, location_id)
