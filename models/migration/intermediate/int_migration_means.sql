{% set sexes = ['female_share_immigration', 'female_share_emigration', 'female_surplus'] %}

with weighting as (
    select
        {{ setting('migration.weigh_peaks_by_flow', 'boolean') }}
        or not {{ uses_mean_parameters() }} as by_flow
),

recent as (
    select
        *,
        if(by_flow, {{ flow_weight('immigration', 'counterflow', 'net_rate') }}, 1)
            as immigration_weight,
        if(by_flow, {{ flow_weight('emigration', 'counterflow', 'net_rate') }}, 1)
            as emigration_weight
    from {{ ref('int_migration_fitted_years') }}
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
        {% for column in ['counterflow'] + sexes %}
        avg({{ column }}) as {{ column }},
        {% endfor %}
        avg(abs(net_rate)) as recent_rate,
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

own as (
    select * exclude (direction) from recent_means
    where direction is null
)

select
    dataset,
    location_id,
    family,
    defaults.direction,
    good_places.location_id is null as has_poor_data,
    case
        when not has_poor_data then 'recent_mean'
        when others.m is not null then 'cross_country_mean'
        else 'default'
    end as parameter_source,
    {% for column, default in (
        ('m', setting('migration.default_m', 'double')),
        ('mu_immigration', 'defaults.mu_immigration'),
        ('mu_emigration', 'defaults.mu_emigration'),
        ('misfit', 'null')
    ) %}
    if(has_poor_data, coalesce(others.{{ column }}, {{ default }}), own.{{ column }})
        as mean_{{ column }},
    {% endfor %}
    defaults.mu_immigration as default_mu_immigration,
    defaults.mu_emigration as default_mu_emigration,
    if(has_poor_data, null, own.counterflow) as mean_counterflow,
    if(has_poor_data, null, own.recent_rate) as recent_rate,
    if(has_poor_data, 0, own.female_surplus) as mean_female_surplus,
    {% for column in sexes[:2] %}
    coalesce(own.{{ column }}, places.{{ column }}) as mean_{{ column }},
    {% endfor %}
    own.m is not null as has_fits,
    has_fits and sexes_from_residuals as has_own_sexes
from {{ ref('int_migration_places') }} as places
cross join defaults
left join own using (dataset, location_id, family)
left join good_places using (dataset, location_id)
left join cross_country_means as others using (dataset, family, direction)
