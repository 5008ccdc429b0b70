{#
    Decompose the change in POADR over periods (Dörflinger 2025, equations 5-7). `accounts` is
    shaped as marts.ageing_components, and `periods` has the keys, start_year and end_year. With
    `is_one_period`, they are the result of `linked_years` and a single row of the two years.

    A period is cut into links, and each link's components are weighted by its two ends.
    `endpoint` has one link and `chained` one a year. Where a catastrophe leaves nobody of working
    age, POADR has no value, and the link runs on to the next year that has one. A period with a
    year missing, or no POADR at either end, gives no row.

    This is stored in the warehouse too, so it keeps to SQL that old clients read.
#}
{% macro das_gupta(accounts, periods, keys, is_one_period=false) -%}
{%- set components = ageing_effects().split() -%}
with linked as (
    select
        * exclude (link),
        case when method = 'endpoint' then 0 else link end as link
    from {{ accounts if is_one_period else '(' ~ linked_years(accounts, keys) ~ ') as annual' }}
    {{ 'cross' if is_one_period else 'inner' }} join {{ periods }}
    {{ 'using (' ~ keys ~ ')' if not is_one_period }}
    cross join (values ('endpoint'), ('chained')) as methods (method)
    where year >= start_year and year < end_year
),

links as (
    select
        {{ keys }},
        method,
        start_year,
        end_year,
        link,
        count(*) as years,
        {% for group in ('old', 'working') %}
        {% for component in components %}
        sum({{ group }}_{{ component }}) as {{ group }}_{{ component }},
        {% endfor %}
        arg_min({{ group }}_start, year) as {{ group }}_first,
        arg_max({{ group }}_end, year) as {{ group }}_last{{ ',' if not loop.last }}
        {% endfor %}
    from linked
    group by all
),

weighted as (
    select
        *,
        50 * (1 / working_first + 1 / working_last) as alpha,
        -50 * (old_first + old_last) / (working_first * working_last) as beta
    from links
    where working_first > 1e-6 and working_last > 1e-6
)

select
    {{ keys }},
    method,
    start_year,
    end_year,
    sum(100 * (old_last / working_last - old_first / working_first)) as total,
    {% for component in components %}
    sum(alpha * old_{{ component }} + beta * working_{{ component }}) as {{ component }},
    {% endfor %}
    arg_min(100 * old_first / working_first, link) as poadr_start,
    arg_max(100 * old_last / working_last, link) as poadr_end
from weighted
group by {{ keys }}, method, start_year, end_year
having sum(years) = end_year - start_year
{%- endmacro %}

{% macro ageing_effects() -%}
cohort_turnover deaths life_expectancy migration territorial_change
{%- endmacro %}

{# One row a year from `accounts`, shaped as marts.ageing_components, with the number of its link. #}
{% macro linked_years(accounts, keys) -%}
select
    {{ keys }},
    year,
    {% for group in ('old', 'working') %}
    {% set rows = "filter (where age_group = '" ~ group ~ "_age')" %}
    {% for component in ageing_effects().split() %}
    {{ '-' if component == 'deaths' }}sum({{ component }}) {{ rows }} as {{ group }}_{{ component }},
    {% endfor %}
    sum(population_start) {{ rows }} as {{ group }}_start,
    sum(population_end + territorial_change) {{ rows }} as {{ group }}_end,
    {% endfor %}
    count(case when working_start > 1e-6 then 1 end)
        over (partition by {{ keys }} order by year) as link
from {{ accounts }}
group by {{ keys }}, year
{%- endmacro %}
