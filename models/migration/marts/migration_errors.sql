with observed as (
    select * from {{ ref('int_observed_flows') }}
),

observed_totals as (
    select
        dataset,
        location_id,
        year,
        sum(immigration - emigration) as net_migration
    from observed
    group by all
),

-- Each method gets the observed total, so that its error is one of age and sex alone.
years as (
    select
        schedules.* exclude (net_migration, immigration, emigration, direction),
        observed_totals.net_migration,
        {{ receiving_or_sending('observed_totals.net_migration') }} as direction
    from {{ scoped(ref('migration_schedules')) }} as schedules
    inner join observed_totals using (dataset, location_id, year)
    where is_best
),

defaults as (
    {{ default_peaks(ref('migration_families'), ref('migration_patterns')) }}
),

parameters as (
    select
        *,
        'fitted' as method
    from years
    union all by name
    select
        years.* exclude (
            family, m, mu_immigration, mu_emigration,
            female_share_immigration, female_share_emigration
        ),
        places.female_share_immigration,
        places.female_share_emigration,
        defaults.* exclude (direction),
        {{ setting('migration.default_m', 'double') }} as m,
        'default' as method
    from years
    inner join defaults using (direction)
    inner join {{ ref('int_migration_places') }} as places using (dataset, location_id)
    where defaults.family = 'western_standard'
    union all by name
    -- One schedule for both flows leaves that schedule times the net total.
    select
        years.* replace (
            families.family as family,
            families.mu2 as mu_immigration,
            families.mu2 as mu_emigration,
            'none' as sex_pattern,
            0.5 as female_share_immigration,
            0.5 as female_share_emigration
        ),
        'naive' as method
    from years
    cross join {{ ref('migration_families') }} as families
    where families.family = 'western_standard'
),

cases as (
    select
        *,
        {{ flows_from_net('net_migration', 'population', 'm') }}
    from parameters
),

modelled as (
    {{ apply_schedules(
        'cases', ['dataset', 'location_id', 'year', 'method'],
        ref('migration_families'), ref('migration_patterns')
    ) }}
),

empirical as (
    {{ apply_observed_profiles('years', ref('migration_observed_profiles')) }}
),

estimates as (
    select * from modelled
    union all by name
    select
        *,
        'observed_profile' as method
    from empirical
),

cells as (
    select
        dataset,
        location_id,
        year,
        method,
        sex,
        group_age,
        sum(observed.immigration - observed.emigration) as actual,
        sum(estimates.immigration - estimates.emigration) - actual as miss
    from estimates
    inner join observed using (dataset, location_id, year, sex, age)
    group by dataset, location_id, year, method, sex, group_age
)

select
    {{ place_columns() }},
    year,
    method,
    sqrt(avg(miss * miss)) as error,
    100 * sqrt(sum(miss * miss) / nullif(sum(actual * actual), 0)) as relative_error
from cells
inner join {{ ref('int_migration_places') }} using (dataset, location_id)
group by all
order by dataset, location_id, year, method
