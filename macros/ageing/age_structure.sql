{#
    Indicators of age structure. `population` has the keys, age and population, by sex or not;
    `thresholds` has the keys and `boundary`. People count as half a year above their age.
#}
{% macro age_structure(population, thresholds, keys) -%}
with by_age as (
    select
        {{ keys }},
        age,
        sum(population) as people
    from {{ population }}
    group by all
),

cumulated as (
    select
        *,
        sum(people) over (partition by {{ keys }} order by age rows unbounded preceding) as up_to,
        sum(people) over (partition by {{ keys }}) / 2 as half
    from by_age
),

sums as (
    select
        {{ keys }},
        max(age) as open_age,
        sum(people) as total,
        sum(people * (age + 0.5)) as years_of_age,
        arg_min(age + 1 - (up_to - half) / people, age) filter (
            where up_to >= half and people > 0
        ) as median_age,
        sum(people) filter (where age < 15) as children,
        sum(people) filter (where age >= 65) as from_65,
        sum(people) filter (where age >= 80) as from_80,
        sum(people * {{ share_above('age', 'boundary') }}) filter (
            where boundary is not null
        ) as old,
        sum(people * (1 - {{ share_above('age', 'boundary') }})) filter (
            where boundary is not null and age >= 15
        ) as working
    from cumulated
    left join {{ thresholds }} using ({{ keys }})
    group by all
)

select
    {{ keys }},
    total as population,
    100 * old / nullif(working, 0) as poadr,
    100 * from_65 / nullif(total - children - from_65, 0) as oadr,
    years_of_age / nullif(total, 0) as mean_age,
    median_age,
    100 * children / nullif(total, 0) as share_0_14,
    100 * (total - children - from_65) / nullif(total, 0) as share_15_64,
    100 * from_65 / nullif(total, 0) as share_65_plus,
    100 * from_80 / nullif(total, 0) as share_80_plus,
    100 * old / nullif(total, 0) as share_prospective_old,
    working as working_age_population,
    old as old_age_population
from sums
{%- endmacro %}
