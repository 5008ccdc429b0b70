{# A setting as a SQL value, such as setting('ageing.remaining_years', 'double'). #}
{% macro setting(key, type) -%}
(
    select cast(json_extract_string(value, '$') as {{ type }})
    from meta.settings
    where key = '{{ key }}'
)
{%- endmacro %}
