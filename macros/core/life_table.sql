{# The columns of a life table that follow its keys. #}
{% macro life_table_columns() -%}
mx, qx, ax, lx, dx, person_years, ex
{%- endmacro %}

{# Mean years lived by infants who die: Andreev and Kingkade, in HMD Methods Protocol v6. #}
{% macro infant_ax(sex, m0) -%}
{{ by_sex(
    sex,
    'case when %s < 0.01724 then 0.14903 - 2.05527 * %s
    when %s < 0.06891 then 0.04667 + 3.88089 * %s else 0.31411 end' | replace('%s', m0),
    'case when %s < 0.0230 then 0.14929 - 1.99545 * %s
    when %s < 0.08307 then 0.02832 + 3.26201 * %s else 0.29915 end' | replace('%s', m0)
) }}
{%- endmacro %}

{# A rule that is stated for each sex. Both together take the mean of the two. #}
{% macro by_sex(sex, female, male) -%}
case {{ sex }}
    when 'female' then {{ female }}
    when 'male' then {{ male }}
    else ({{ female }} + {{ male }}) / 2
end
{%- endmacro %}

{# ax of a closed single age, by the UN's and the HMD's shared convention. #}
{% macro single_age_ax() -%}
least(case when age = 0 then {{ infant_ax('sex', 'mx') }} else 0.5 end, 1 / mx)
{%- endmacro %}

{% macro probability_of_dying(ax, age_span) -%}
least({{ age_span }} * mx / (1 + ({{ age_span }} - {{ ax }}) * mx), 1)
{%- endmacro %}

{#
    Life tables with radix 100,000. `rates` has the keys, age, age_span (null for the open
    group), mx and ax; its columns are kept.
#}
{% macro life_table(rates, keys) -%}
with risks as (
    select
        *,
        case
            when age_span is null then 1 else {{ probability_of_dying('ax', 'age_span') }}
        end as qx
    from {{ rates }}
),

survivors as (
    select
        *,
        100000 * coalesce(product(1 - qx) over (
            partition by {{ keys }} order by age
            rows between unbounded preceding and 1 preceding
        ), 1) as lx,
        lx * qx as dx,
        coalesce(age_span, 0) * (lx - dx) + ax * dx as person_years
    from risks
)

select
    *,
    case
        when lx = 0 then ax
        else sum(person_years) over (
            partition by {{ keys }} order by age desc rows unbounded preceding
        ) / lx
    end as ex
from survivors
{%- endmacro %}

{# The columns of a life table, from age_span, mx, ax, lx and ex. Only those need storing. #}
{% macro life_table_from_survivors() -%}
{%- set qx = probability_of_dying('ax', 'age_span') -%}
mx,
    case when age_span is null then 1 else {{ qx }} end as qx,
    ax,
    lx,
    lx * qx as dx,
    coalesce(age_span, 0) * (lx - dx) + ax * dx as person_years,
    ex
{%- endmacro %}
