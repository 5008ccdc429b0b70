with by_age as (
    select * from {{ ref('int_release_sources') }}
),

annual_totals as (
    select
        dataset,
        location_id,
        if(bool_or(measure = 'e0'), 'e0', 'deaths') as adjusted_to
    from {{ ref('int_release_totals') }}
    where
        step = 1 and variant = 'medium'
        and (
            measure = 'e0'
            or measure = 'deaths' and (dataset, location_id) in (
                select (counted.dataset, counted.location_id) from by_age as counted
                where counted.need = 'population'
            )
        )
    group by all
),

summed as (
    select
        dataset,
        whole_id as location_id,
        need,
        'sum_of_countries' as layout,
        max(step) as step,
        max(age_width) as age_width,
        false as is_mid_year,
        min(first_year) as first_year,
        max(last_year) as last_year
    from by_age
    inner join {{ ref('int_region_members') }} using (dataset, location_id)
    where need <> 'fertility'
    group by all
),

all_sources as (
    select * from by_age
    union all by name
    select * from summed
    anti join by_age using (dataset, location_id, need)
)

select
    {{ place_columns() }},
    need as measure,
    all_sources.first_year,
    all_sources.last_year,
    replace(layout, 'un_grouped', 'un_csv') as layout,
    step::integer as period_years,
    age_width::integer as age_span,
    all_sources.is_mid_year,
    case when need = 'mortality' and step > 1 then adjusted_to end as adjusted_to
from all_sources
left join annual_totals using (dataset, location_id)
inner join {{ ref('locations') }} using (dataset, location_id)
order by dataset, location_id, measure, all_sources.first_year
