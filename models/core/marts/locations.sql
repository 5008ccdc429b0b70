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
    coalesce(places.is_graduated, false) as is_graduated,
    places.open_age,
    spans.first_year,
    spans.last_year,
    places.last_observed_year,
    -- The UN's own files count the first 1 January after the estimates as projected.
    places.last_observed_year + if(places.source = 'un_csv', 1, 2) as first_projected_year,
    coalesce(places.is_release, false) as is_release,
    coalesce(places.is_release and not places.is_country, false) as is_aggregate,
    coalesce(places.is_summed, false) as is_summed,
    coalesce(places.period_years, 1)::integer as period_years,
    coalesce(places.period_years = 5 and places.has_mid_year_periods, false) as is_mid_year,
    places.parent_id::integer as parent_id
from places
left join spans using (dataset, location_id)
left join places as region
    on places.dataset = region.dataset and places.region_id = region.location_id
left join places as subregion
    on places.dataset = subregion.dataset and places.subregion_id = subregion.location_id
order by places.dataset, places.location_id
