with years as (
    select * from {{ ref('int_outlook') }}
    where kind = 'year'
),

-- While the source's own projection is followed, its totals need no second computation.
followed_years as (
    select * from years
    where migration_basis = 'source' and net_migration is null
),

source_totals as (
    select
        dataset,
        location_id,
        year,
        population,
        births,
        deaths,
        residual_migration
    from {{ scoped(ref('annual_totals')) }}
    semi join followed_years using (dataset, location_id, year)
)

select
    {{ place_columns() }},
    year,
    tfr,
    e0_female,
    e0_male,
    coalesce(years.net_migration, source_totals.residual_migration) as net_migration,
    nullif(fertility_basis, '') as fertility_basis,
    nullif(mortality_basis, '') as mortality_basis,
    nullif(migration_basis, '') as migration_basis,
    immigration,
    emigration,
    coalesce(years.population, source_totals.population) as population,
    coalesce(years.births, source_totals.births) as births,
    coalesce(years.deaths, source_totals.deaths) as deaths,
    {% for level in ('tfr', 'e0_female', 'e0_male') %}
    {{ level }}_lower_80,
    {{ level }}_upper_80,
    {{ level }}_lower_95,
    {{ level }}_upper_95,
    {% endfor %}
    sex_ratio_at_birth
from years
left join source_totals using (dataset, location_id, year)
inner join {{ ref('locations') }} using (dataset, location_id)
order by dataset, location_id, year
