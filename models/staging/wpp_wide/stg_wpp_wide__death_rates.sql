select
    dataset,
    location_id,
    start_year,
    end_year,
    sex,
    age,
    age_span,
    value as mx,
    is_mid_year
from {{ source('raw', 'wpp_tables') }}
where indicator = 'mx' and variant = 'medium'
