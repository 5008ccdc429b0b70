with given as (
    select * from {{ ref('int_source_totals') }}
),

stocks as (
    select
        dataset,
        location_id,
        year,
        sum(population) as population
    from {{ scoped(ref('population')) }}
    group by all
),

events as (
    select
        dataset,
        location_id,
        year,
        sum(deaths) as deaths,
        sum(net_migration) as residual_migration
    from {{ scoped(ref('cohort_components')) }}
    group by all
),

rates as (
    select
        dataset,
        location_id,
        year,
        sum(fertility_rate) as tfr
    from {{ scoped(ref('fertility')) }}
    group by all
),

mortality as (
    select
        dataset,
        location_id,
        year,
        ex as e0
    from {{ scoped(ref('life_tables')) }}
    where age = 0 and sex = 'both'
)

select
    {{ place_columns() }},
    year,
    coalesce(stocks.population, given.population) as population,
    born.births,
    born.births_female,
    born.births_male,
    coalesce(events.deaths, given.deaths) as deaths,
    coalesce(given.net_migration, events.residual_migration) as net_migration,
    events.residual_migration,
    case
        when source = 'wpp_wide' then coalesce(rates.tfr, given.tfr)
        else coalesce(given.tfr, rates.tfr)
    end as tfr,
    coalesce(given.sex_ratio_at_birth, born.sex_ratio_at_birth) as sex_ratio_at_birth,
    coalesce(given.e0, mortality.e0) as e0,
    born.births_source,
    case
        when given.net_migration is not null then 'source'
        when events.residual_migration is not null then 'residual'
    end as net_migration_source,
    year > last_observed_year and is_release as is_projection,
    is_graduated
from given
full join stocks using (dataset, location_id, year)
full join events using (dataset, location_id, year)
full join rates using (dataset, location_id, year)
full join mortality using (dataset, location_id, year)
left join {{ ref('int_births') }} as born using (dataset, location_id, year)
inner join {{ ref('locations') }} using (dataset, location_id)
order by dataset, location_id, year
