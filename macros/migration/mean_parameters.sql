{# Aggregates that average m and both peaks. The weights are kept, so that means can be nested. #}
{% macro mean_parameters() -%}
avg(m) as m,
        {% for flow in ('immigration', 'emigration') %}
        sum(mu_{{ flow }} * {{ flow }}_weight) / sum({{ flow }}_weight) as mu_{{ flow }},
        avg({{ flow }}_weight) as {{ flow }}_weight{{ ',' if not loop.last }}
        {% endfor %}
{%- endmacro %}
