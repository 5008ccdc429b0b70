select
    dataset,
    location_id,
    scenario,
    base_year,
    definition
from {{ source('raw', 'scenarios') }}
