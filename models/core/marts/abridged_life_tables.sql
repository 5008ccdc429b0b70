{{ config(materialized='published_view') }}

select
    {{ place_columns() }},
    start_year,
    end_year,
    sex,
    age,
    age_span,
    {{ life_table_from_survivors() }},
    end_year - 1 > last_observed_year as is_projection
from {{ ref('abridged_survivors') }}
inner join {{ ref('locations') }} using (dataset, location_id)
