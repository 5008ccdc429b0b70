{#
    A sum in decimals. Doubles add up differently on different numbers of threads, and a sampler
    must start from the very same figures to give the very same draws.
#}
{% macro exact_sum(value, decimals) -%}
sum(({{ value }})::decimal(18, {{ decimals }}))::double
{%- endmacro %}
