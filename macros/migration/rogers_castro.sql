{#
    The model of Raymer et al. (2025). These macros are also stored in the warehouse as a function,
    so they keep to SQL that old clients read, and qualify every column: there a bare name would
    mean the function's argument.
#}

{# Nobody moves above this age (section 5). #}
{% macro last_migrant_age() -%}
75
{%- endmacro %}

{# Equation 3, with the parameters of `families` at `ages.age`. #}
{% macro rogers_castro(mu) -%}
(
    families.a0
    + families.a1 * exp(-families.alpha1 * ages.age)
    + families.a2 * exp(
        -families.alpha2 * (ages.age - ({{ mu }})) - exp(-families.lambda2 * (ages.age - ({{ mu }})))
    )
)
{%- endmacro %}

{# Equations 5 and 6, with m raised to its bound |N| / 2P. #}
{% macro flows_from_net(net_migration, population, m) -%}
greatest({{ population }} * {{ m }}, abs({{ net_migration }}) / 2) + {{ net_migration }} / 2
        as immigration,
    greatest({{ population }} * {{ m }}, abs({{ net_migration }}) / 2) - {{ net_migration }} / 2
        as emigration
{%- endmacro %}

{% macro receiving_or_sending(net_migration) -%}
case when {{ net_migration }} >= 0 then 'receiving' else 'sending' end
{%- endmacro %}

{# Table 1, panel A: one row for each family and direction. #}
{% macro default_peaks(families, patterns) -%}
select
    families.family,
    patterns.pattern as direction,
    max(case when patterns.migrants = 'immigration' then families.mu2 + patterns.shift end)
        as mu_immigration,
    max(case when patterns.migrants = 'emigration' then families.mu2 + patterns.shift end)
        as mu_emigration
from {{ families }} as families
cross join {{ patterns }} as patterns
where patterns.pattern in ('receiving', 'sending')
group by families.family, patterns.pattern
{%- endmacro %}

{#
    Equation 4: both flows by sex and age. `cases` has the `keys` (a list), family, sex_pattern,
    and for each flow its total, its mu and its female share.
#}
{% macro apply_schedules(cases, keys, families, patterns) -%}
with ages as (
    select cast(years.range as integer) as age from range({{ last_migrant_age() }} + 1) as years
),

by_sex as (
    select
        families.family,
        patterns.pattern,
        patterns.migrants as sex,
        ages.age,
        {{ rogers_castro('families.mu2 + patterns.shift') }} as rate,
        rate / sum(rate) over (
            partition by families.family, patterns.pattern, patterns.migrants
        ) as share
    from {{ families }} as families
    cross join {{ patterns }} as patterns
    cross join ages
),

curves as (
    select
        cases.*,
        ages.age,
        {{ rogers_castro('cases.mu_immigration') }} as immigration_rate,
        {{ rogers_castro('cases.mu_emigration') }} as emigration_rate
    from {{ cases }} as cases
    inner join {{ families }} as families on cases.family = families.family
    cross join ages
),

areas as (
    select
        {% for key in keys %}
        curves.{{ key }},
        {% endfor %}
        sum(curves.immigration_rate) as immigration_area,
        sum(curves.emigration_rate) as emigration_area
    from curves
    group by all
)

select
    {% for key in keys %}
    curves.{{ key }},
    {% endfor %}
    sexes.sex,
    curves.age,
    {% for flow in ('immigration', 'emigration') %}
    {% set own = 'curves.' ~ flow ~ '_rate / areas.' ~ flow ~ '_area' %}
    {% set female = 'curves.female_share_' ~ flow %}
    curves.{{ flow }}
    * case when sexes.sex = 'female' then {{ female }} else 1 - {{ female }} end
    * ({{ own }} + coalesce(by_sex.share, {{ own }}))
    / 2 as {{ flow }}{{ ',' if not loop.last }}
    {% endfor %}
from curves
inner join areas using ({{ keys | join(', ') }})
cross join (values ('female'), ('male')) as sexes (sex)
left join by_sex
    on
        curves.family = by_sex.family
        and curves.sex_pattern = by_sex.pattern
        and sexes.sex = by_sex.sex
        and curves.age = by_sex.age
{%- endmacro %}

{# Below this, the default m moves fewer than one person for each sex and age. #}
{% macro tiny_population() -%}
20000
{%- endmacro %}
