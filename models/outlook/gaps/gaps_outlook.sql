{% set needs = {
    'outlook_fertility': ('tfr', 'It has no fertility by age, of its own or from a WPP release.'),
    'outlook_mortality': ('e0_female', 'It has no life table for each sex.'),
    'outlook_migration': (
        'net_migration', 'It needs population and deaths by age and sex in consecutive years.'
    ),
} %}

{% for mart, (column, reason) in needs.items() %}
{{ places_missing(mart, reason, where=column ~ ' is not null', rows=ref('outlook')) }}
union all
{% endfor %}
{{ places_missing('outlook', 'It has no fertility, mortality or migration by age and sex.') }}
