with locations as (
    select * from {{ scoped(ref('locations')) }}
    where first_year is not null
),

observed as (
    select
        dataset,
        location_id,
        is_aggregate,
        year
    from {{ scoped(ref('annual_totals')) }} as totals
    inner join locations using (dataset, location_id)
    where
        -- A five-year source's origin is its last count that is not projected.
        year >= first_year
        and year < least((last_observed_year + 1) // period_years * period_years, last_year)
        and totals.net_migration is not null
),

spans as (
    select
        dataset,
        location_id,
        max(year) + 1 as origin_year,
        least(greatest(origin_year - min(year), 5) // 5, 15) as periods
    from observed
    where not is_aggregate
    group by dataset, location_id
),

fertility_sources as (
    select distinct
        dataset,
        location_id,
        fertility_dataset
    from {{ scoped(ref('projection_fertility')) }}
    inner join spans using (dataset, location_id)
    where year between origin_year - 5 and origin_year - 1
),

source_bounds as (
    select
        dataset,
        location_id,
        bool_or(measure = 'tfr') as has_tfr_bounds,
        bool_or(measure = 'e0') as has_e0_bounds
    from {{ scoped(ref('source_series')) }}
    where measure in ('tfr', 'e0') and variant = 'lower_95'
    group by all
)

select
    dataset,
    location_id,
    iso3,
    source,
    region_id,
    subregion_id,
    origin_year,
    periods,
    fertility_dataset,
    least(min(open_age) over places, 100) // 5 * 5 as open_age,
    period_years,
    coalesce(has_tfr_bounds, false) as has_tfr_bounds,
    coalesce(has_e0_bounds, false) as has_e0_bounds,
    coalesce(corridor_role = 'gulf_state', false) as is_gulf,
    coalesce(corridor_role = 'labour_supplier', false) as is_gulf_supplier
from spans
inner join locations using (dataset, location_id)
left join fertility_sources using (dataset, location_id)
left join source_bounds using (dataset, location_id)
left join {{ ref('gulf_corridor') }} using (location_id, iso3)
-- A life table that closes earlier says nothing about the threshold of old age.
where locations.open_age >= 70
window places as (partition by dataset)
