{# The rows that a list column holds for each place, beside the place's key and `columns`. #}
{% macro unnested(relation, list, columns=[]) -%}
select {{ (['dataset', 'location_id'] + columns) | join(', ') }}, unnest({{ list }}, recursive := true)
    from {{ relation }}
{%- endmacro %}
