with offered as (
    select * from {{ ref('int_fertility_lenders') }}
    inner join {{ ref('int_fertility_offers') }} using (fertility_dataset, location_id)
),

-- Births are often known for a few years more than rates by age, and then take their last pattern.
later_years as (
    select
        dataset,
        location_id,
        fertility_dataset,
        max(year) as pattern_year,
        unnest(generate_series(max(year) + 1, least(max(year) + 10, last_observed_year)))::integer
            as later_year
    from offered
    inner join {{ ref('locations') }} using (dataset, location_id)
    group by dataset, location_id, fertility_dataset, last_observed_year
),

years_to_level as (
    select
        dataset,
        location_id,
        fertility_dataset,
        year as pattern_year,
        year
    from offered
    where fertility_dataset <> dataset
    union all
    select * from later_years
),

women as (
    select
        dataset,
        location_id,
        year,
        age,
        fertility_dataset,
        pattern_year,
        exposure
    from {{ scoped(ref('deaths')) }}
    inner join years_to_level using (dataset, location_id, year)
    where sex = 'female'
),

lent as (
    select
        dataset as fertility_dataset,
        location_id,
        year as pattern_year,
        age,
        fertility_rate
    from {{ ref('fertility') }}
),

implied as (
    select
        dataset,
        location_id,
        year,
        pattern_year,
        sum(fertility_rate * exposure) as implied_births
    from women
    inner join lent using (fertility_dataset, location_id, pattern_year, age)
    group by all
    having count(exposure) = count(*) and implied_births > 0
)

select
    dataset,
    location_id,
    year,
    pattern_year,
    births / implied_births as level_factor
from implied
inner join {{ scoped(ref('annual_totals')) }} using (dataset, location_id, year)
where births is not null
