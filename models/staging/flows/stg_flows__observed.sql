select
    location_id,
    location_name,
    year,
    sex,
    age,
    age_span,
    direction,
    migrants
from {{ source('raw', 'observed_flows') }}
