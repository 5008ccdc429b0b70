-- Rates for each inhabitant. Each sex has its net rate, and its share of the counterflow both ways.
with by_sex as (
    select
        *,
        net_migration / population as net_rate,
        net_rate * if(net_rate >= 0, female_share_immigration, female_share_emigration)
        + female_surplus as female_net,
        net_rate - female_net as male_net,
        counterflow * female_share_immigration + greatest(female_net, 0) as female_immigration,
        counterflow * female_share_emigration + greatest(-female_net, 0) as female_emigration,
        counterflow * (1 - female_share_immigration) + greatest(male_net, 0) as male_immigration,
        counterflow * (1 - female_share_emigration) + greatest(-male_net, 0) as male_emigration
    from {{ ref('int_migration_parameters') }}
),

parameters as (
    select
        * exclude (female_share_immigration, female_share_emigration),
        {% for flow in ('immigration', 'emigration') %}
        coalesce(
            female_{{ flow }} / nullif(female_{{ flow }} + male_{{ flow }}, 0),
            female_share_{{ flow }}
        ) as women_in_{{ flow }},
        {% endfor %}
        counterflow + (abs(female_net) + abs(male_net)) / 2 as m,
        abs(net_migration) / (2 * population) as lowest_m,
        net_migration <> 0 and m <= lowest_m * (1 + 1e-9) as is_at_bound
    from by_sex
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
    {% for flow in ('immigration', 'emigration') %}
    if(has_own_sexes, women_in_{{ flow }}, female_share_{{ flow }}) as female_share_{{ flow }},
    {% endfor %}
    if(has_own_sexes, 'residuals', female_share_source) as female_share_source,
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
