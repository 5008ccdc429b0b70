{% for sex in ('female', 'male') %}
select
    dataset,
    location_id,
    case when is_before_change then 'population_before_change' else measure end as measure,
    year,
    '{{ sex }}' as sex,
    age,
    {{ sex }} as value
from {{ source('raw', 'hmd_tables') }}
-- The HMD prints a dot where there was no exposure, and for years without data.
where {{ sex }} is not null
{{ 'union all' if not loop.last }}
{% endfor %}
