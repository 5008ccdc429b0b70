{#
    The share of a cohort that lives to the end of a step, by the age it reaches. `person_years`
    has the keys, age and person_years (radix 100,000), in groups `step` years wide.
#}
{% macro survival_ratios(person_years, keys, step) -%}
select
    {{ keys }},
    age,
    coalesce(person_years / nullif(
        coalesce(lag(person_years) over ages, {{ step }} * 100000)
        + if(lead(age) over ages is null, person_years, 0),
        0
    ), 0) as survival
from {{ person_years }}
window ages as (partition by {{ keys }} order by age)
{%- endmacro %}
