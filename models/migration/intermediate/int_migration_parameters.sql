{# What is left of a fit after a year, and how far a mean's departure from the defaults is kept. #}
{% set persistence, trust = 0.8, 0.5 %}
{% set flows = ('immigration', 'emigration') %}

with fitted as (
    select * from {{ ref('int_migration_fitted_years') }}
),

-- The ends of each run of fitted years.
ends as (
    select
        *,
        first(counterflow) over (
            partition by dataset, location_id, year order by error asc, family desc
        ) as best_counterflow,
        if(counterflow >= best_counterflow, 1, counterflow / best_counterflow) as scale,
        if(net_rate >= 0, mu_immigration, mu_emigration) as main_peak
    from fitted
    window years as (partition by dataset, location_id, family order by year)
    qualify (lead(year) over years - lag(year) over years = 2) is not true
),

-- Either family carries on from the flows that were published. Larger flows need closer peaks.
edges as (
    select
        * replace (
            {% for flow in flows %}
            {{ blend('scale', 'mu_' ~ flow, 'main_peak') }} as mu_{{ flow }},
            {% endfor %}
            best_counterflow as counterflow
        )
    from ends
),

unfitted as (
    select
        *,
        net_migration / population as net_rate,
        {{ receiving_or_sending('net_migration') }} as direction,
        {{ uses_mean_parameters() }} as follows_paper
    from {{ ref('int_migration_years') }}
    anti join fitted using (dataset, location_id, year)
),

-- As the net rate falls below its recent level, the smaller flow comes to mirror the larger. So the
-- flows keep their size, but no longer reshape a population that neither gains nor loses.
long_run as (
    select
        *,
        follows_paper or (parameter_source = 'default' and not has_fits) as is_plain,
        coalesce(recent_rate, usual_rate) as full_rate,
        if(is_plain or abs(net_rate) >= full_rate, 1, abs(net_rate) / full_rate) as scale,
        case
            when is_plain then greatest(mean_m - abs(net_rate) / 2, 0)
            else coalesce(mean_counterflow, usual_rate)
        end as far_counterflow,
        if(is_plain, 0, {{ trust }} * scale * mean_female_surplus) as far_female_surplus,
        {% for flow in flows %}
        mean_female_share_{{ flow }} as far_female_share_{{ flow }},
        {{ blend('if(is_plain, 1, ' ~ trust ~ ')', 'mean_mu_' ~ flow, 'default_mu_' ~ flow) }}
            as tempered_{{ flow }},
        {% endfor %}
        if(net_rate >= 0, tempered_immigration, tempered_emigration) as main_peak,
        {{ blend('scale', 'tempered_immigration', 'main_peak') }} as far_mu_immigration,
        {{ blend('scale', 'tempered_emigration', 'main_peak') }} as far_mu_emigration
    from unfitted
    inner join {{ ref('int_migration_means') }} using (dataset, location_id, direction)
),

-- A peak counts by the size of its flow, so that what is blended is the profiles.
faded as (
    select
        dataset,
        location_id,
        long_run.year,
        family,
        long_run.net_migration,
        long_run.population,
        long_run.is_projection,
        long_run.direction,
        parameter_source,
        has_poor_data,
        has_own_sexes,
        coalesce(power({{ persistence }}, abs(long_run.year - edges.year)), 0)
        * (not is_plain)::integer as kept,
        {% for flow in flows %}
        coalesce(kept * {{ flow_weight(flow, 'edges.counterflow', 'edges.net_rate') }}, 0)
            as near_{{ flow }},
        (1 - kept) * {{ flow_weight(flow, 'far_counterflow', 'long_run.net_rate') }}
            as far_{{ flow }},
        {{ blend(
            'near_' ~ flow ~ ' / (near_' ~ flow ~ ' + far_' ~ flow ~ ')',
            'coalesce(edges.mu_' ~ flow ~ ', 0)', 'far_mu_' ~ flow
        ) }} as mu_{{ flow }},
        {% endfor %}
        {% for column in (
            'counterflow', 'female_surplus', 'female_share_immigration', 'female_share_emigration'
        ) %}
        {{ blend('kept', 'coalesce(edges.' ~ column ~ ', 0)', 'far_' ~ column) }}
            as {{ column }},
        {% endfor %}
        mean_misfit as misfit
    from long_run
    left join edges using (dataset, location_id, family)
    qualify row_number() over (
        partition by dataset, location_id, family, long_run.year
        order by abs(long_run.year - edges.year), edges.year
    ) = 1
),

every_year as (
    select * exclude (kept, near_immigration, near_emigration, far_immigration, far_emigration)
    from faded
    union all by name
    select
        fitted.* exclude (m, net_rate, usual_rate),
        'optimised' as parameter_source,
        has_poor_data,
        has_own_sexes,
        error as misfit
    from fitted
    inner join {{ ref('int_migration_means') }} using (dataset, location_id, family, direction)
)

select
    * exclude (misfit),
    row_number() over (
        partition by dataset, location_id, year
        order by misfit asc, family = 'western_standard' desc
    ) = 1 as is_best
from every_year
