{{ config(materialized='view') }}

with complete_places as (
    select * from {{ ref('int_places') }}
    where is_complete
)

select
    * exclude (is_mid_year),
    false as is_graduated,
    false as is_derived
from {{ ref('stg_un__population') }}
semi join complete_places using (dataset, location_id)
where not is_mid_year

union all by name
select
    * exclude (exposure, mx),
    true as is_graduated,
    false as is_derived
from {{ ref('int_graduated_grid') }}
where population is not null and sex <> 'both'

union all by name
select
    dataset,
    location_id,
    year,
    sex,
    age,
    population,
    is_graduated,
    false as is_derived
from {{ ref('int_observed_series') }}
where population is not null

union all by name
select
    *,
    true as is_derived
from {{ ref('int_derived_population') }}
