with places as (
    select * from {{ ref('int_places') }}
),

stocks as (
    select * from {{ scoped(ref('int_population')) }}
    union all by name
    select * from {{ scoped(ref('stg_un__population')) }}
    where not is_mid_year
),

spans as (
    select
        dataset,
        location_id,
        min(year) as first_year,
        max(year) as last_year
    from stocks
    where age = 0
    group by all
)

select
    places.dataset,
    places.location_id,
    places.location_name,
    places.iso3,
    places.is_country,
    region.location_name as region,
    subregion.location_name as subregion,
    region.location_id as region_id,
    subregion.location_id as subregion_id,
    places.source,
    coalesce(places.is_fictional, false) as is_fictional,
    places.source = 'wpp_wide' as is_graduated,
    places.open_age,
    spans.first_year,
    spans.last_year,
    places.last_observed_year
from places
left join spans using (dataset, location_id)
left join places as region
    on places.dataset = region.dataset and places.region_id = region.location_id
left join places as subregion
    on places.dataset = subregion.dataset and places.subregion_id = subregion.location_id
order by places.dataset, places.location_id
