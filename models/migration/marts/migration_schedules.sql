with parameters as (
    select
        *,
        abs(net_migration) / (2 * population) as lowest_m,
        net_migration <> 0 and m <= lowest_m * (1 + 1e-9) as is_at_bound
    from {{ ref('int_migration_parameters') }}
),

observed as (
    select
        dataset,
        location_id,
        min(first_year) as first_observed_year
    from {{ scoped(ref('migration_observed_profiles')) }}
    where {{ setting('migration.use_observed_profiles', 'boolean') }}
    group by all
)

select
    {{ place_columns() }},
    year,
    family,
    greatest(parameters.m, lowest_m) as m,
    mu_immigration,
    mu_emigration,
    error,
    default_error,
    relative_error,
    is_best,
    parameter_source,
    residual_method,
    start_year as fit_start_year,
    end_year as fit_end_year,
    direction,
    sex_pattern,
    female_share_immigration,
    female_share_emigration,
    female_share_source,
    population,
    net_migration,
    {{ flows_from_net('net_migration', 'population', 'if(is_at_bound, 0, parameters.m)') }},
    is_at_bound,
    coalesce(is_at_ceiling, false) as is_at_ceiling,
    net_migration = 0 as has_zero_total,
    population < {{ tiny_population() }} as is_tiny,
    has_poor_data,
    coalesce(year >= first_observed_year, false) as uses_observed_profile,
    is_projection
from parameters
inner join {{ ref('int_migration_places') }} using (dataset, location_id)
left join observed using (dataset, location_id)
order by dataset, location_id, year, family
