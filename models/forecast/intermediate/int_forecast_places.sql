with locations as (
    select * from {{ scoped(ref('locations')) }}
    where first_year is not null
),

observed as (
    select
        dataset,
        location_id,
        is_country,
        is_aggregate,
        year,
        totals.population,
        totals.net_migration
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

yearly_sums as (
    select
        dataset,
        year,
        abs(sum(net_migration) filter (where is_country)) as imbalance,
        sum(abs(net_migration)) filter (where is_country) as moved,
        sum(population) filter (where is_country) as in_countries,
        sum(population) filter (where location_id = 900 and not is_country) as in_world
    from observed
    group by all
),

closed_datasets as (
    select dataset
    from yearly_sums
    group by dataset
    having
        sum(imbalance) < 0.05 * sum(moved)
        or abs(arg_max(in_countries / in_world, year) - 1) < 0.01
),

fertility_sources as (
    select distinct
        dataset,
        location_id,
        fertility_dataset
    from {{ scoped(ref('projection_fertility')) }}
    inner join spans using (dataset, location_id)
    where year between origin_year - 5 and origin_year - 1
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
    is_mid_year,
    dataset in (select closed.dataset from closed_datasets as closed)
    and count(*) over places > 1
    -- Parts of countries would be counted twice.
    and bool_and(is_country) over places
    and min(origin_year) over places = max(origin_year) over places as is_world,
    coalesce(corridor_role = 'gulf_state', false) as is_gulf,
    coalesce(corridor_role = 'labour_supplier', false) as is_gulf_supplier
from spans
inner join locations using (dataset, location_id)
left join fertility_sources using (dataset, location_id)
left join {{ ref('gulf_corridor') }} using (location_id, iso3)
-- A life table that closes earlier says nothing about the threshold of old age.
where locations.open_age >= 70
window places as (partition by dataset)
