select
    *,
    coalesce(subregion_id, region_id, whole_id) as parent_id
from {{ ref('int_release_places') }}

union all by name
select
    *,
    'hmd' as source,
    iso3 is not null as is_country
from {{ scoped(ref('stg_hmd__places')) }}
left join {{ ref('hmd_parts') }} using (location_name)

union all by name
select
    * exclude (whole_of),
    whole_of as parent_id
from {{ ref('int_table_places') }}
