{# A row for each sex, from a raw table with columns `female` and `male` in thousands. #}
{% macro persons_by_sex(relation, columns, name) -%}
{% for sex in ('female', 'male') %}
select
    {{ columns }},
    '{{ sex }}' as sex,
    {{ persons(sex) }} as {{ name }}
from {{ relation }}
{{ 'union all' if not loop.last }}
{% endfor %}
{%- endmacro %}

{# Rounding removes what binary fractions add: 43.223 thousand is exactly 43,223. #}
{% macro persons(thousands) -%}
round({{ thousands }} * 1000, 6)
{%- endmacro %}
