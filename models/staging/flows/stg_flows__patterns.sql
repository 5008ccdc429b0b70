-- Files may repeat each other's rows.
select distinct
    location_id,
    female_share_immigration,
    female_share_emigration
from {{ source('raw', 'flow_patterns') }}
