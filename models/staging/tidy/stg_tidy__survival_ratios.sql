select
    dataset,
    location_id,
    year,
    sex,
    age,
    value as survival_ratio
from {{ source('raw', 'tidy_tables') }}
where measure = 'survival_ratio'
