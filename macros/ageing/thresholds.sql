{#
    The prospective old-age threshold: the last age at which ex falls through the remaining years,
    interpolated. `life_tables` has the keys, age and ex.

    poat is null where ex never reaches the remaining years, or still does in the open group.
    `boundary` splits the adults in two even in the first case: they are then all old.
#}
{% macro prospective_thresholds(life_tables, keys) -%}
with target as (
    select {{ setting('ageing.remaining_years', 'double') }} as remaining_years
),

crossings as (
    select
        {{ keys }},
        max(age) filter (where ex >= remaining_years) as last_age,
        arg_max(ex, age) filter (where ex >= remaining_years) as last_ex,
        any_value(remaining_years) as remaining_years
    from {{ life_tables }}
    cross join target
    group by all
),

next_ages as (
    select
        {{ keys }},
        age - 1 as last_age,
        ex as next_ex
    from {{ life_tables }}
)

select
    {{ keys }},
    last_age + (last_ex - remaining_years) / (last_ex - next_ex) as poat,
    case when last_age is null or poat < 15 then 15 else poat end as boundary
from crossings
left join next_ages using ({{ keys }}, last_age)
{%- endmacro %}

{# The part of a single age that lies above a fractional boundary. #}
{% macro share_above(age, boundary) -%}
least(greatest({{ age }} + 1 - {{ boundary }}, 0), 1)
{%- endmacro %}
