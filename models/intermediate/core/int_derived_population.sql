with counted as (
    select * from {{ ref('int_observed_series') }}
    where population is not null
),

exposures as (
    select
        dataset,
        location_id,
        year,
        sex,
        age,
        is_graduated,
        exposure,
        case when lag(year) over years = year - 1 then lag(exposure) over years end as previous,
        case when lead(year) over years = year + 1 then lead(exposure) over years end as following
    from {{ ref('int_observed_series') }}
    anti join counted using (dataset, location_id)
    where has_own_exposure
    window years as (partition by dataset, location_id, sex, age order by year)
)

-- 1 January lies halfway between two mid-years. At either end the trend runs on for half a year.
select
    * exclude (exposure, previous, following),
    coalesce(
        (previous + exposure) / 2, greatest(exposure - coalesce(following - exposure, 0) / 2, 0)
    ) as population
from exposures
union all by name
select
    * exclude (exposure, previous, following) replace (year + 1 as year),
    greatest(exposure + coalesce(exposure - previous, 0) / 2, 0) as population
from exposures
where following is null
