-- Fertility rates may stand beside the HMD's tables, and reach further than they do.
with hmd_places as (
    select
        hmd.* exclude (last_observed_year),
        greatest(hmd.last_observed_year, fertility.last_observed_year) as last_observed_year
    from {{ scoped(ref('stg_hmd__places')) }} as hmd
    left join {{ ref('int_table_places') }} as fertility using (dataset, location_id)
)

select
    *,
    coalesce(subregion_id, region_id, whole_id) as parent_id
from {{ ref('int_release_places') }}

union all by name
select
    *,
    'hmd' as source,
    iso3 is not null as is_country
from hmd_places
left join {{ ref('hmd_parts') }} using (location_name)

union all by name
select
    * exclude (whole_of),
    whole_of as parent_id
from {{ ref('int_table_places') }}
anti join hmd_places using (dataset, location_id)
