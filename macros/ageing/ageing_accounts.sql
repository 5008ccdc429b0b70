{#
    The yearly accounts of the working-age and old-age populations (Dörflinger 2025, equations
    1-4). `cohorts` has the keys, year, age (reached at the end of the year), population_start,
    deaths, net_migration and territorial_change; `thresholds` has the keys, year and boundary.

    The year runs in the paper's order: cohorts age and die under the old threshold, the
    threshold moves, and migrants come last. The open age must lie a year above any threshold.
#}
{% macro ageing_accounts(cohorts, thresholds, keys) -%}
with boundaries as (
    select
        {{ keys }},
        year,
        boundary as boundary_start,
        case when lead(year) over years = year + 1 then lead(boundary) over years end
            as boundary_end
    from {{ thresholds }}
    window years as (partition by {{ keys }} order by year)
),

weighted as (
    select
        *,
        {{ share_above('(age - 1)', 'boundary_start') }} as old_before,
        {{ share_above('age', 'boundary_start') }} as old_aged,
        {{ share_above('age', 'boundary_end') }} as old_after
    from {{ cohorts }}
    inner join boundaries using ({{ keys }}, year)
    where age >= 15 and boundary_start is not null and boundary_end is not null
),

sums as (
    select
        {{ keys }},
        year,
        sum(population_start * old_before) as old_start,
        sum(population_start * (1 - old_before)) filter (where age > 15) as working_start,
        sum(population_start) filter (where age = 15) as turning_15,
        sum(population_start * (old_aged - old_before)) as turning_old,
        sum((population_start - deaths) * (old_after - old_aged)) as made_old,
        {% for group, sign in (('old', ''), ('working', '1 - ')) %}
        sum(deaths * ({{ sign }}old_aged)) as {{ group }}_deaths,
        sum(net_migration * ({{ sign }}old_after)) as {{ group }}_migration,
        sum(territorial_change * ({{ sign }}old_after)) as {{ group }}_territory,
        sum((population_start - deaths + net_migration) * ({{ sign }}old_after))
            as {{ group }}_end{{ ',' if not loop.last }}
        {% endfor %}
    from weighted
    group by all
)

{% for group, name, turnover, threshold in (
    ('working', 'working_age', 'turning_15 - turning_old', '-made_old'),
    ('old', 'old_age', 'turning_old', 'made_old'),
) %}
select
    {{ keys }},
    year,
    '{{ name }}' as age_group,
    {{ group }}_start as population_start,
    {{ turnover }} as cohort_turnover,
    {{ group }}_deaths as deaths,
    {{ threshold }} as life_expectancy,
    {{ group }}_migration as migration,
    {{ group }}_end as population_end,
    {{ group }}_territory as territorial_change
from sums
{{ 'union all' if not loop.last }}
{% endfor %}
{%- endmacro %}
