select
    {{ place_columns() }},
    year,
    unnest(range(0, 5 * len(stable_shares), 5))::integer as age,
    unnest(stable_shares) as stable_share,
    unnest(stationary_shares) as stationary_share
from {{ scoped(ref('int_stable_populations')) }}
inner join {{ ref('locations') }} using (dataset, location_id)
where intrinsic_growth_rate is not null
order by dataset, location_id, year, age
