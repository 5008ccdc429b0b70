with years as (
    select
        *,
        {{ receiving_or_sending('net_migration') }} as direction
    from {{ ref('int_migration_years') }}
),

fitted as (
    select * from years
    inner join {{ ref('int_migration_fits') }} using (dataset, location_id)
    where year >= start_year and year < end_year and not is_projection
),

weighting as (
    select {{ setting('migration.weigh_peaks_by_flow', 'boolean') }} as by_flow
),

recent as (
    select
        *,
        net_migration / (2 * population) as half_net_rate,
        if(by_flow, greatest(m + half_net_rate, 1e-12), 1) as immigration_weight,
        if(by_flow, greatest(m - half_net_rate, 1e-12), 1) as emigration_weight
    from fitted
    cross join weighting
    qualify
        year > max(year) over (partition by dataset, location_id)
        - {{ setting('migration.recent_years', 'integer') }}
),

-- With no direction: the place's own mean. With one: its part in the cross-country mean.
recent_means as (
    select
        dataset,
        location_id,
        family,
        direction,
        {{ mean_parameters() }},
        avg(relative_error) as misfit,
        avg(population) as mean_population
    from recent
    group by dataset, location_id, family, rollup (direction)
),

good_places as (
    select
        dataset,
        location_id
    from recent_means
    inner join {{ ref('int_migration_places') }} using (dataset, location_id)
    where direction is null
    group by dataset, location_id, is_named_poor
    having coalesce(
        not is_named_poor,
        min(misfit) <= {{ setting('migration.highest_relative_error', 'double') }}
        and min(mean_population) >= {{ tiny_population() }}
    )
),

good_means as (
    select * from recent_means
    inner join good_places using (dataset, location_id)
),

-- Senders and receivers have their peaks the other way round: one mean would cancel them out.
cross_country_means as (
    select
        dataset,
        family,
        direction,
        {{ mean_parameters() }},
        avg(misfit) as misfit
    from good_means
    where direction is not null
    group by all
),

defaults as (
    {{ default_peaks(ref('migration_families'), ref('migration_patterns')) }}
),

candidates as (
    select
        *,
        1 as preference,
        'optimised' as parameter_source,
        error as misfit
    from fitted
    union all by name
    select
        years.*,
        good_means.* exclude (dataset, location_id, direction),
        2 as preference,
        'recent_mean' as parameter_source
    from years
    inner join good_means using (dataset, location_id)
    where good_means.direction is null
    union all by name
    select
        *,
        3 as preference,
        'cross_country_mean' as parameter_source
    from years
    inner join cross_country_means using (dataset, direction)
    union all by name
    select
        *,
        {{ setting('migration.default_m', 'double') }} as m,
        4 as preference,
        'default' as parameter_source
    from years
    inner join defaults using (direction)
)

select
    candidates.* exclude (preference, misfit),
    row_number() over (
        partition by dataset, location_id, year
        order by preference asc, misfit asc, family = 'western_standard' desc
    ) = 1 as is_best,
    good_places.location_id is null as has_poor_data
from candidates
left join good_places using (dataset, location_id)
qualify preference = min(preference) over (partition by dataset, location_id, year)
