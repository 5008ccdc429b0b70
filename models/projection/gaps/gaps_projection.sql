{% set needs = {
    'counterfactuals':
        'It needs population, deaths and fertility by age in a year from the base year on.',
    'stable_populations': 'It needs population, deaths and fertility by age in the same year.',
    'mean_age_decomposition': 'It needs population and deaths by age in consecutive years.',
} %}

with covered as (
    {% for mart, reason in needs.items() %}
    select distinct
        dataset,
        location_id,
        '{{ mart }}' as mart,
        '{{ reason }}' as reason
    from {{ scoped(ref(mart)) }}
    {% if not loop.last %}union all{% endif %}
    {% endfor %}
),

expected as (
    select distinct
        dataset,
        mart,
        reason
    from covered
)

select
    dataset,
    location_id,
    mart,
    reason
from expected
inner join {{ ref('locations') }} using (dataset)
anti join covered using (dataset, location_id, mart)
