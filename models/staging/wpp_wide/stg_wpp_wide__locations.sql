select
    dataset,
    location_id,
    -- The table of locations, which alone has a type, also has the best spelling.
    arg_max(location_name, (location_type is not null, location_name)) as location_name,
    min(iso3) as iso3,
    min(location_type) as location_type,
    min(subregion_id) as subregion_id,
    min(region_id) as region_id
from {{ source('raw', 'wpp_locations') }}
group by dataset, location_id
