{# A seed's rows as literals, because seeds are not published with the marts. #}
{% macro inline_seed(seed) -%}
    {%- if execute -%}
        {%- set table = run_query('select * from ' ~ seed) -%}
        (select * from (values
        {%- for row in table.rows %}
            ({% for value in row -%}
                {{ text_literal(value) if value is string else 'cast(' ~ value ~ ' as double)' }}
                {{- ', ' if not loop.last }}
            {%- endfor %}){{ ',' if not loop.last }}
        {%- endfor %}
        ) as seed ({{ table.column_names | join(', ') }}))
    {%- endif -%}
{%- endmacro %}

{# The stored function marts.migration_profile. #}
{% macro create_migration_profile_function() -%}
create or replace macro marts.migration_profile(
    net_migration,
    population,
    m := 0.007,
    family := 'western_standard',
    sex_pattern := 'neutral',
    mu_immigration := null,
    mu_emigration := null,
    female_share_immigration := 0.5,
    female_share_emigration := 0.5
) as table (
    with family_seed as {{ inline_seed(ref('migration_families')) }},

    pattern_seed as {{ inline_seed(ref('migration_patterns')) }},

    peaks as ({{ default_peaks('family_seed', 'pattern_seed') }}),

    given as (
        select
            cast(net_migration as double) as net,
            cast(population as double) as people,
            cast(m as double) as rate,
            cast(family as varchar) as family_name,
            cast(sex_pattern as varchar) as pattern_name,
            cast(mu_immigration as double) as peak_in,
            cast(mu_emigration as double) as peak_out,
            cast(female_share_immigration as double) as women_in,
            cast(female_share_emigration as double) as women_out
    ),

    checked as (
        select * from given
        where case
            {% for rule, message in (
                ('isfinite(net)', 'net_migration must be a number'),
                ('isfinite(people) and people >= 0', 'population must be a number, 0 or more'),
                ('rate between 0 and 1', 'm must be between 0 and 1'),
                ("family_name in ('western_standard', 'low_dependency')",
                    'family must be western_standard or low_dependency'),
                ("pattern_name in ('neutral', 'younger_male', 'younger_female', 'none')",
                    'sex_pattern must be neutral, younger_male, younger_female or none'),
                ('coalesce(peak_in, 0) between 0 and 75 and coalesce(peak_out, 0) between 0 and 75',
                    'mu_immigration and mu_emigration must be between 0 and 75'),
                ('women_in between 0 and 1 and women_out between 0 and 1',
                    'female shares must be between 0 and 1'),
            ) %}
            when not coalesce({{ rule }}, false) then error('migration_profile: {{ message }}')
            {% endfor %}
            else true
        end
    ),

    chosen as (
        select
            1 as case_id,
            checked.family_name as family,
            checked.pattern_name as sex_pattern,
            coalesce(checked.peak_in, peaks.mu_immigration) as mu_immigration,
            coalesce(checked.peak_out, peaks.mu_emigration) as mu_emigration,
            checked.women_in as female_share_immigration,
            checked.women_out as female_share_emigration,
            {{ flows_from_net('checked.net', 'checked.people', 'checked.rate') }}
        from checked
        inner join peaks
            on
                checked.family_name = peaks.family
                and peaks.direction = {{ receiving_or_sending('checked.net') }}
    ),

    profile as ({{ apply_schedules('chosen', ['case_id'], 'family_seed', 'pattern_seed') }})

    select
        sexes.sex,
        cast(ages.range as integer) as age,
        coalesce(profile.immigration, 0) as immigration,
        coalesce(profile.emigration, 0) as emigration,
        coalesce(profile.immigration - profile.emigration, 0) as net_migration,
        greatest(checked.rate, abs(checked.net) / nullif(2 * checked.people, 0)) as m,
        checked.net <> 0 and checked.rate * checked.people <= abs(checked.net) / 2 as is_at_bound,
        -checked.net > checked.people as exceeds_population
    from checked
    cross join (values ('female'), ('male')) as sexes (sex)
    cross join range(101) as ages
    left join profile on sexes.sex = profile.sex and ages.range = profile.age
    order by 1, 2
);

comment on macro table marts.migration_profile is
'Immigration, emigration and net migration by sex and age (0 to 100) from a yearly net total and a mid-year population. Optional, by name: m, family, sex_pattern, mu_immigration, mu_emigration, female_share_immigration, female_share_emigration.'
{%- endmacro %}
