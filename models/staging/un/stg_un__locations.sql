select
    dataset,
    location_id,
    min(location_name) as location_name,
    min(iso3) as iso3,
    lower(min(location_type)) as location_type,
    min(parent_id) as parent_id,
    coalesce(bool_or(notes ilike '%fictional%'), false) as is_fictional,
    max(release_year) as release_year,
    -- Files come in two parts: estimates, then the projection.
    case
        when count(distinct kind || first_year) > count(distinct kind) then max(first_year)
    end as first_projected_year,
    max(last_year) as last_year
from {{ source('raw', 'un_locations') }}
group by dataset, location_id
