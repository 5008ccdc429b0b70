-- Files may repeat each other's rows.
select distinct
    location_id,
    location_name,
    year,
    sex,
    age,
    age_span,
    direction,
    migrants
from {{ source('raw', 'observed_flows') }}
