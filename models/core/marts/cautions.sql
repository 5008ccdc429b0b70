{{ config(materialized='published_view') }}

with cautions as (
    select * from {{ ref('core_cautions') }}
    {{ caution_tables() }}
)

select
    {{ place_columns() }},
    mart,
    reason,
    cautions.first_year,
    cautions.last_year,
    explanation
from cautions
inner join {{ ref('locations') }} using (dataset, location_id)
