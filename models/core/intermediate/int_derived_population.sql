with counted as (
    select
        dataset,
        location_id
    from {{ ref('int_observed_series') }}
    where population is not null
    union all
    select
        dataset,
        location_id
    from {{ ref('int_release_places') }}
),

exposures as (
    select
        {{ cell_key() }},
        is_graduated,
        exposure,
        case when lag(year) over years = year - 1 then lag(exposure) over years end as previous,
        case when lead(year) over years = year + 1 then lead(exposure) over years end as following
    from {{ ref('int_observed_series') }}
    anti join counted using (dataset, location_id)
    where has_own_exposure
    window years as (partition by dataset, location_id, sex, age order by year)
),

-- The year beyond either end: each cohort changes as the one next to it did at the same age.
-- Age 0 and the open group have no such cohort, and keep their own trend.
extended as (
    select
        *,
        greatest(exposure + coalesce(
            case
                when lead(age, 2) over ages is not null
                    then lead(exposure - following) over ages
            end,
            exposure - following,
            0
        ), 0) as year_before,
        greatest(exposure + coalesce(
            case when lead(age) over ages is not null then lag(exposure - previous) over ages end,
            exposure - previous,
            0
        ), 0) as year_after
    from exposures
    window ages as (partition by dataset, location_id, year, sex order by age)
)

-- 1 January lies halfway between two mid-years.
select
    * exclude (exposure, previous, following, year_before, year_after),
    (coalesce(previous, year_before) + exposure) / 2 as population
from extended
union all by name
select
    * exclude (exposure, previous, following, year_before, year_after) replace (year + 1 as year),
    (exposure + year_after) / 2 as population
from extended
-- One year alone cannot tell how the population changed in it.
where following is null and previous is not null
