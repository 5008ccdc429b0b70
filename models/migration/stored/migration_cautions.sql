{% set modelled = ['migration_by_age', 'migration_schedules'] %}

with years as (
    select * from {{ scoped(ref('migration_schedules')) }}
    where is_best
),

emptied as (
    select * from {{ scoped(ref('migration_flows')) }}
    where empties_cohort
),

oldest as (
    select
        dataset,
        location_id,
        start_year as year,
        sum(abs(coalesce(vital_statistics, survival_ratio)) / (end_year - start_year)) as moved
    from {{ scoped(ref('migration_residuals')) }}
    where age > {{ last_migrant_age() }}
    group by all
),

-- In a small place this much is chance, and in an exodus the old do move.
calm_years as (
    select * from oldest
    inner join years using (dataset, location_id, year)
    where not is_tiny and abs(net_migration) < 0.02 * population
)

{{ caution(
    modelled,
    'mass_movement',
    "'Net migration reaches ' || round(max(100 * abs(net_migration) / population))::integer
    || '% of the population in a year. Whole families flee or return in such years, which '
    || 'schedules that peak among young adults describe poorly.'",
    'years',
    'abs(net_migration) > 0.1 * population'
) }}
union all
{{ caution(
    modelled,
    'flows_at_ceiling',
    "'In ' || count(*) || ' of its years the residual asks for larger flows both ways than '
    || 'migration.highest_m allows, so gains and losses by age are understated.'",
    'years',
    'is_at_ceiling'
) }}
union all
{{ caution(
    modelled,
    'borrowed_schedule',
    "'The place is tiny, or its residuals are missing or fit no schedule, so years without a fit '
    || 'tend to the peak ages of other countries.'",
    'years',
    "parameter_source = 'cross_country_mean' and not uses_observed_profile"
) }}
union all
{{ caution(
    modelled,
    'total_contradicts_residual',
    "'In ' || count(*) || ' of its years the net total is at odds with the residual up to age 75, '
    || 'and the best profile misses that residual by more than its own size.'",
    'years',
    'relative_error > 120'
) }}
union all
{{ caution(
    'migration_residuals',
    'break_in_counts',
    "'Cohorts above age 75 gain and lose up to ' || round(max(moved))::bigint || ' people in a '
    || 'year. That is a break or an error in the counts, not migration.'",
    'calm_years',
    'moved > 0.005 * population'
) }}
union all
{{ caution(
    'migration_by_age',
    'cohorts_emptied',
    "'The schedule would take more people than some cohorts have, at ages ' || min(age) || ' to '
    || max(age) || '. The excess leaves from other ages.'",
    'emptied'
) }}
