with listed as (
    select * from {{ source('raw', 'un_locations') }}
),

files as (
    select
        dataset,
        kind,
        max(release_year) as release_year,
        min(first_year) as first_year,
        max(last_year) as last_year
    from listed
    group by dataset, kind, source_id
),

releases as (
    select
        dataset,
        max(release_year) as release_year,
        max(last_year) as last_year,
        max(first_year) filter (where first_year >= 2020 and last_year >= 2100) as late_start
    from files
    group by dataset
),

-- Files come in two parts: estimates, then the projection. Users cut them at other years too.
seams as (
    select
        later.dataset,
        arg_min(
            later.first_year,
            (abs(later.first_year - coalesce(releases.release_year, 2024)), later.first_year)
        ) as seam
    from files as later
    inner join files as earlier
        on
            later.dataset = earlier.dataset
            and later.kind = earlier.kind
            and later.first_year = earlier.last_year + 1
    inner join releases on later.dataset = releases.dataset
    where abs(later.first_year - coalesce(releases.release_year, 2024)) <= 5
    group by later.dataset
),

projections as (
    select
        releases.dataset,
        case
            when seams.seam is not null then seams.seam
            when releases.release_year >= 2022 then releases.release_year
            -- Earlier releases went by five years: the estimates of WPP 2019 end in 2020.
            when releases.release_year is not null then 5 * round(releases.release_year / 5)
            -- With no release named, it is the one whose projection starts so, or else WPP 2024.
            when releases.late_start in (2020, 2022) then releases.late_start
            when releases.last_year >= 2024 then 2024
        end::integer as first_projected_year
    from releases
    left join seams on releases.dataset = seams.dataset
)

select
    dataset,
    location_id,
    min(location_name) as location_name,
    min(iso3) as iso3,
    lower(min(location_type)) as location_type,
    min(parent_id) as parent_id,
    coalesce(bool_or(notes ilike '%fictional%'), false) as is_fictional,
    max(release_year) as release_year,
    min(first_projected_year) as first_projected_year,
    max(last_year) as last_year
from listed
inner join projections using (dataset)
group by dataset, location_id
