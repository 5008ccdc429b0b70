{#
    Each place's median TFR and e0 are the outlook's. The median of a few trajectories is not quite
    their centre, so the tolerance is a share of the interval that falls with their number.
#}
{% test medians_follow_outlook(model, outlook, places, trajectories=none) %}
{%- set count = trajectories or setting('forecast.trajectories', 'integer') %}
select
    dataset,
    location_id,
    model,
    year,
    indicator,
    median,
    case indicator when 'tfr' then tfr when 'e0_female' then e0_female else e0_male end as expected
from {{ model }}
semi join {{ places }} using (dataset, location_id)
inner join {{ outlook }} using (dataset, location_id, year)
where
    indicator in ('tfr', 'e0_female', 'e0_male')
    and (abs(median - expected) <= 0.001 + (upper_95 - lower_95) * 20 / {{ count }}) is not true
{% endtest %}

{#
    In every trajectory, net migration is immigration less emigration, and neither is negative. So
    their quantiles bound each other.
#}
{% test flows_agree(model, places, rules=none) %}
with flows as (
    select
        dataset,
        location_id,
        model,
        year,
        {% for indicator in ('immigration', 'emigration', 'net_migration') %}
        any_value({'low': lower_95, 'median': median, 'high': upper_95})
        filter (where indicator = '{{ indicator }}') as {{ indicator }},
        {% endfor %}
        0.01 + 1e-5 * max(abs(upper_95)) as rounding
    from {{ model }}
    where indicator in ('immigration', 'emigration', 'net_migration')
    group by dataset, location_id, model, year
),

varying_together as (
    select
        dataset,
        location_id,
        true as is_exact
    from {{ places }}
    where {{ rules or setting('forecast.rules', 'varchar') }} = 'outlook'
)

select flows.*
from flows
left join varying_together using (dataset, location_id)
where
    (
        immigration.low >= -rounding
        and emigration.low >= -rounding
        and immigration.median >= net_migration.median - rounding
        and emigration.median >= -net_migration.median - rounding
        and net_migration.median between
        immigration.low - emigration.high - rounding and immigration.high - emigration.low + rounding
        -- About the outlook, a place's two flows follow from its net, so their quantiles add up.
        and (
            is_exact is null
            or greatest(
                abs(immigration.median - emigration.median - net_migration.median),
                abs(immigration.high - emigration.low - net_migration.high),
                abs(immigration.low - emigration.high - net_migration.low)
            ) <= rounding
        )
    ) is not true
{% endtest %}
