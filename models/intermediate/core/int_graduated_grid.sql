{{ config(materialized='view') }}

select
    dataset,
    location_id,
    year,
    sex,
    unnest(range(101))::integer as age,
    unnest(population) as population,
    unnest(exposure) as exposure,
    unnest(mx) as mx
from {{ ref('int_graduated_series') }}
