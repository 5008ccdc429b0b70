with counted as (
    select distinct
        dataset,
        location_id
    from {{ ref('int_release_sources') }}
    where need = 'population'
),

members as (
    select
        location_id,
        people,
        unnest([900, region_id, subregion_id]) as whole_id
    from {{ ref('un_countries') }}
),

wholes as (
    select
        *,
        sum(people) over (partition by whole_id) as whole_people
    from members
    where whole_id is not null
)

select
    counted.dataset,
    wholes.whole_id,
    counted.location_id
from counted
inner join wholes on counted.location_id = wholes.location_id
anti join counted as given
    on counted.dataset = given.dataset and wholes.whole_id = given.location_id
qualify sum(people) over (partition by counted.dataset, whole_id) >= 0.999 * whole_people
