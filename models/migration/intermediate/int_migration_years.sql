with totals as (
    select
        dataset,
        location_id,
        year,
        net_migration,
        is_projection,
        if(lead(year) over years = year + 1, lead(population) over years, null) as next_population,
        (population + coalesce(next_population, population)) / 2 as mid_year_population
    from {{ scoped(ref('annual_totals')) }}
    window years as (partition by dataset, location_id order by year)
)

select
    dataset,
    location_id,
    year,
    net_migration,
    mid_year_population as population,
    is_projection
from totals
inner join {{ ref('int_migration_places') }} using (dataset, location_id)
where net_migration is not null and mid_year_population > 0
