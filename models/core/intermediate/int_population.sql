{{ config(materialized='step_view') }}

select
    {{ cell_key() }},
    population,
    has_graduated_population as is_graduated,
    has_derived_population as is_derived
from {{ ref('int_release_grid') }}
where population is not null

union all by name
select
    {{ cell_key() }},
    population,
    is_graduated,
    is_derived
from {{ ref('int_observed_series') }}
where population is not null

union all by name
select
    * exclude (population_before_change),
    true as is_derived
from {{ ref('int_derived_population') }}
