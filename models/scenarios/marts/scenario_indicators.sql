{% set keys = 'dataset, location_id, scenario, variant, year' %}

with years as (
    select
        {{ keys }},
        boundary,
        tfr,
        e0_female,
        e0_male,
        population_start[1] as births,
        list_sum(deaths) as deaths,
        list_sum(net_migration) as net_migration,
        is_target_met,
        is_extrapolated
    from {{ scoped(ref('int_scenario_years')) }}
),

stocks as (
    select * from {{ scoped(ref('scenario_population')) }}
),

structure as (
    {{ age_structure('stocks', 'years', keys) }}
)

select
    {{ place_columns() }},
    scenario,
    variant,
    year,
    nullif(boundary, 15) as poat,
    structure.* exclude (dataset, location_id, scenario, variant, year),
    share_15_64 / nullif(share_65_plus, 0) as support_ratio,
    years.* exclude (dataset, location_id, scenario, variant, year, boundary)
from structure
inner join years using (dataset, location_id, scenario, variant, year)
inner join {{ ref('locations') }} using (dataset, location_id)
order by dataset, scenario, location_id, variant, year
