with places as (
    select * from {{ scoped(ref('locations')) }}
    where first_year is not null
),

yearly_sums as (
    select
        dataset,
        year,
        abs(sum(net_migration) filter (where is_country)) as imbalance,
        sum(abs(net_migration)) filter (where is_country) as moved,
        sum(population) filter (where is_country) as in_countries,
        sum(population) filter (where location_id = 900 and not is_country) as in_world
    from {{ scoped(ref('annual_totals')) }}
    inner join places using (dataset, location_id)
    where year between first_year and last_observed_year and net_migration is not null
    group by all
),

closed as (
    select dataset
    from yearly_sums
    group by dataset
    having
        sum(imbalance) < 0.05 * sum(moved)
        or abs(arg_max(in_countries / in_world, year) - 1) < 0.01
)

select dataset
from places
semi join closed using (dataset)
where not is_aggregate
group by dataset
having
    count(*) > 1
    -- Parts of countries would be counted twice.
    and bool_and(is_country)
    and min(last_observed_year) = max(last_observed_year)
