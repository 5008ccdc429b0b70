select
    dataset,
    location_id,
    min(location_name) as location_name,
    min(iso3) as iso3,
    min(parent_id) as parent_id,
    coalesce(bool_or(is_part), false) as is_part,
    max(year) as last_year
from {{ source('raw', 'tidy_tables') }}
group by dataset, location_id
