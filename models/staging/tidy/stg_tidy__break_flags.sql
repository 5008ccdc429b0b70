select
    dataset,
    location_id,
    measure,
    year,
    year_fraction
from {{ source('raw', 'break_flags') }}
