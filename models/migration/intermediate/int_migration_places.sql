with countries as (
    select * from {{ scoped(ref('locations')) }}
    where not is_aggregate
),

named as (
    {{ migration_named_places() }}
),

chosen as (
    select
        dataset,
        location_id,
        bool_or(setting = 'poor_data') filter (where setting <> 'places') as is_named_poor,
        min(json_extract_string(choices, 'sex_pattern')) as sex_pattern,
        min(cast(json_extract_string(choices, 'highest_m') as double)) as highest_m,
        min(cast(json_extract_string(choices, 'female_share') as double)) as female_share
    from countries
    inner join named on {{ names_place('named.name', 'countries') }}
    group by all
),

flows_by_sex as (
    select * from {{ ref('stg_flows__bilateral') }}
    where sex in ('female', 'male') and origin_id <> destination_id
),

{% for flow, place in (('immigration', 'destination_id'), ('emigration', 'origin_id')) %}
{{ flow }}_flows as (
    select
        {{ place }} as location_id,
        sum(if(sex = 'female', migrants, 0)) / nullif(sum(migrants), 0) as female_share
    from flows_by_sex
    group by all
){{ ',' if not loop.last }}
{% endfor %}

select
    {{ place_columns() }},
    open_age,
    chosen.is_named_poor,
    coalesce(chosen.sex_pattern, {{ setting('migration.sex_pattern', 'varchar') }}) as sex_pattern,
    coalesce(chosen.highest_m, {{ setting('migration.highest_m', 'double') }}) as highest_m,
    chosen.female_share is null
    and {{ setting('migration.sexes_from_residuals', 'boolean') }} as sexes_from_residuals,
    -- Averaging with a half tempers the extreme shares of estimated flows (section 5).
    {% for flow in ('immigration', 'emigration') %}
    coalesce(
        chosen.female_share,
        (coalesce({{ flow }}_flows.female_share, patterns.female_share_{{ flow }}, 0.5) + 0.5) / 2
    ) as female_share_{{ flow }},
    {% endfor %}
    case
        when chosen.female_share is not null then 'setting'
        when coalesce(immigration_flows.female_share, emigration_flows.female_share) is not null
            then 'bilateral_flows'
        when patterns.female_share_immigration is not null then 'flow_patterns'
        else 'equal'
    end as female_share_source
from countries
left join chosen using (dataset, location_id)
left join immigration_flows using (location_id)
left join emigration_flows using (location_id)
left join {{ ref('stg_flows__patterns') }} as patterns using (location_id)
