with groups as (
    select
        location_id,
        location_name,
        year,
        sex,
        age as group_age,
        coalesce(age_span, greatest({{ last_migrant_age() }} + 1 - age, 1)) as width,
        sum(migrants) filter (where direction = 'immigration') as immigration,
        sum(migrants) filter (where direction = 'emigration') as emigration
    from {{ ref('stg_flows__observed') }}
    group by all
)

select
    places.dataset,
    places.location_id,
    year,
    sex,
    group_age,
    cast(unnest(range(group_age, group_age + width)) as integer) as age,
    immigration / width as immigration,
    emigration / width as emigration
from groups
inner join {{ ref('int_migration_places') }} as places
    on
        groups.location_id = places.location_id
        or (groups.location_id >= 1e9 and {{ names_place('groups.location_name', 'places') }})
