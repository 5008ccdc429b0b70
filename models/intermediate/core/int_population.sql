{{ config(materialized='view') }}

with national_places as (
    select * from {{ ref('int_places') }}
    where source <> 'un_csv'
)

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
semi join national_places using (dataset, location_id)
where population is not null

union all by name
select
    *,
    true as is_derived
from {{ ref('int_derived_population') }}
