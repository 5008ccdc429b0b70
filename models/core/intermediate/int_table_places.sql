with places as (
    select * from {{ scoped(ref('stg_tidy__places')) }}
),

series as (
    select * from {{ ref('int_table_series') }}
    where measure <> 'fertility_rate'
),

extents as (
    select
        dataset,
        location_id,
        max(age) as open_age,
        max(if(measure = 'population', year - 1, year)) as last_year
    from series
    group by all
),

event_years as (
    select
        dataset,
        location_id,
        max(year - (year_fraction < 1)::integer) as last_year
    from {{ scoped(ref('stg_tidy__series')) }}
    where measure <> 'population' and value is not null
    group by all
),

people as (
    select
        dataset,
        location_id,
        measure,
        year,
        sum(value) as people
    from series
    where measure in ('population', 'exposure')
    group by all
),

-- A file seldom says that its places are parts of one of them, but their counts add up to its.
wholes as (
    select
        dataset,
        arg_max(location_id, (people, iso3 is not null)) as whole_id,
        max(people) as whole,
        sum(people) - whole as others,
        max(people, 2)[2] as largest_other
    from people
    inner join places using (dataset, location_id)
    where parent_id is null
    group by dataset, measure, year
    having count(*) > 2 and count(iso3) <= 1 and whole > 0
),

found as (
    select
        dataset,
        mode(whole_id) as whole_id
    from wholes
    group by dataset
    -- With regions and their municipalities, everybody is counted more than once.
    having
        median(abs(others / whole - greatest(round(others / whole), 1))) < 0.01
        -- Two places of one size, beside a hamlet, are not a whole and its parts.
        and median(largest_other / whole) < 0.99
)

select
    dataset,
    location_id,
    location_name,
    iso3,
    'tidy' as source,
    coalesce(places.parent_id, if(iso3 is null, nullif(whole_id, location_id), null)) as whole_of,
    iso3 is not null or (whole_of is null and not is_part) as is_country,
    coalesce(open_age, 100) as open_age,
    coalesce(greatest(extents.last_year, event_years.last_year), places.last_year)
        as last_observed_year
from places
left join extents using (dataset, location_id)
left join event_years using (dataset, location_id)
left join found using (dataset)
