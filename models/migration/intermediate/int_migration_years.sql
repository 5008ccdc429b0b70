with totals as (
    select
        dataset,
        location_id,
        year,
        net_migration,
        is_projection,
        if(lead(year) over years = year + 1, lead(population) over years, null) as next_population,
        (population + coalesce(next_population, population)) / 2 as mid_year_population,
        abs(net_migration) / nullif(mid_year_population, 0) as rate,
        if(is_projection, null, rate) as observed_rate
    from {{ scoped(ref('annual_totals')) }}
    window years as (partition by dataset, location_id order by year)
)

select
    dataset,
    location_id,
    year,
    net_migration,
    mid_year_population as population,
    is_projection,
    -- One exodus must not set the level of every other year.
    coalesce(
        least(avg(observed_rate) over place, 2 * median(observed_rate) over place),
        avg(rate) over place
    ) as usual_rate
from totals
inner join {{ ref('int_migration_places') }} using (dataset, location_id)
where net_migration is not null and mid_year_population > 0
window place as (partition by dataset, location_id)
