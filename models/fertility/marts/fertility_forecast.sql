{{ config(materialized='published_view') }}

select
    {{ place_columns() }},
    year,
    tfr,
    tfr_lower_80,
    tfr_upper_80,
    tfr_lower_95,
    tfr_upper_95,
    mean_age_at_birth,
    sex_ratio_at_birth,
    starting_tfr
from {{ ref('fertility_paths') }}
inner join {{ ref('locations') }} using (dataset, location_id)
