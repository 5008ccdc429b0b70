{#
    The share of a year's deaths at an age that fall on the cohort which reached that age in the
    year (the lower Lexis triangle). It is 1 - ax in a stationary population, tilted here by the
    sizes of the two cohorts, so that a baby boom does not show up as migration.
#}
{% macro lower_triangle_share(ax, population_start, population_end) -%}
case
    when {{ population_start }} + {{ population_end }} = 0 then 1 - {{ ax }}
    else
        (1 - {{ ax }}) * {{ population_end }}
        / ((1 - {{ ax }}) * {{ population_end }} + {{ ax }} * {{ population_start }})
end
{%- endmacro %}
