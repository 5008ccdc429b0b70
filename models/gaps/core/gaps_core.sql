{% set needs = {
    'population': 'The source has no population by age for this place.',
    'life_tables': 'The source has no death rates, or too few deaths, for this place.',
} %}

{% for mart, reason in needs.items() %}
select
    dataset,
    location_id,
    '{{ mart }}' as mart,
    '{{ reason }}' as reason
from {{ scoped(ref('locations')) }}
left join (
    select distinct
        dataset,
        location_id,
        true as is_covered
    from {{ scoped(ref(mart)) }}
    where age = 0
) using (dataset, location_id)
qualify is_covered is null and bool_or(is_covered) over (partition by dataset)
{{ 'union all' if not loop.last }}
{% endfor %}
