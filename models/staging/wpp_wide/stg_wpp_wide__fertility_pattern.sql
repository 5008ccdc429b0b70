select
    dataset,
    location_id,
    start_year,
    end_year,
    age,
    value / 100 as share,
    is_mid_year
from {{ source('raw', 'wpp_tables') }}
where indicator = 'fertility_share' and variant = 'medium'
