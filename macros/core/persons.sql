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
{{ counted(thousands ~ ' * 1000') }}
{%- endmacro %}

{#
    Counts are kept to a millionth of a person. Sums and differences of such numbers are exact
    once rounded again, and they take half the space of arbitrary fractions.
#}
{% macro counted(persons) -%}
round({{ persons }}, 6)
{%- endmacro %}

{# The same count for the rows behind a view. Decimals pack tighter than doubles, and lose nothing. #}
{% macro stored_count(persons) -%}
cast({{ persons }} as decimal(18, 6))
{%- endmacro %}
