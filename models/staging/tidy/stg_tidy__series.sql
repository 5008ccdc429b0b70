select
    dataset,
    location_id,
    measure,
    year,
    sex,
    age,
    age_span,
    value
from {{ source('raw', 'tidy_tables') }}
