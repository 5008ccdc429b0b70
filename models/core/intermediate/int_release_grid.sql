{{ config(materialized='step_view') }}

select
    * exclude (population, exposure, mx, lx, ex),
    unnest(range(101))::integer as age,
    unnest(population) as population,
    unnest(exposure) as exposure,
    unnest(mx) as mx
from {{ ref('int_release_series') }}
