{# One row for each place that [migration] names: its name, the key, and any settings of its own. #}
{% macro migration_named_places() -%}
{% for key in ('poor_data', 'good_data') %}
select
    unnest(json_extract_string({{ setting('migration.' ~ key, 'json') }}, '$[*]')) as name,
    '{{ key }}' as setting,
    cast(null as json) as choices
union all
{% endfor %}
select
    key as name,
    'places' as setting,
    value as choices
from json_each({{ setting('migration.places', 'json') }})
{%- endmacro %}
