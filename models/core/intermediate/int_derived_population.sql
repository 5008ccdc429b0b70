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
        case when lead(year) over years = year + 1 then lead(exposure) over years end as following,
        -- A break in the counts is no trend to carry beyond their ends.
        exposure - previous - coalesce(exposure_step, 0) as last_change,
        following - exposure - coalesce(lead(exposure_step) over years, 0) as next_change,
        exposure_step,
        lag(exposure_step) over years as previous_step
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
            case when lead(age, 2) over ages is not null then lead(-next_change) over ages end,
            -next_change,
            0
        ), 0) as year_before,
        greatest(exposure + coalesce(
            case when lead(age) over ages is not null then lag(last_change) over ages end,
            last_change,
            0
        ), 0) as year_after
    from exposures
    window ages as (partition by dataset, location_id, year, sex order by age)
)

-- 1 January lies halfway between two mid-years, so a step between them comes in two halves.
select
    {{ cell_key() }},
    is_graduated,
    (coalesce(previous, year_before) + exposure) / 2 as population,
    population - (
        coalesce(exposure_step + previous_step, exposure_step, previous_step) / 2
    ) as population_before_change
from extended
union all by name
select
    dataset,
    location_id,
    year + 1 as year,
    sex,
    age,
    is_graduated,
    (exposure + year_after) / 2 as population,
    population - exposure_step / 2 as population_before_change
from extended
-- One year alone cannot tell how the population changed in it.
where following is null and previous is not null
