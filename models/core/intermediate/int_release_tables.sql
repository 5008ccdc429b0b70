{{ config(materialized='step_view') }}

{% set totals = {
    'births': ('births', 'both'),
    'deaths': ('deaths', 'both'),
    'net_migration': ('net_migration', 'both'),
    'tfr': ('tfr', 'both'),
    'sex_ratio_at_birth': ('sex_ratio_at_birth', 'both'),
    'e0': ('e0', 'both'),
    'e0_female': ('e0', 'female'),
    'e0_male': ('e0', 'male'),
} %}

with single_ages as (
    select
        * exclude (population),
        'population' as measure,
        population as value
    from {{ ref('stg_un__population') }}
    {% for table, measure in (
        ('deaths', 'deaths'), ('life_tables', 'mx'), ('fertility', 'fertility_rate')
    ) %}
    union all
    select
        dataset,
        location_id,
        year,
        age,
        false as is_mid_year,
        {{ "'female'" if table == 'fertility' else 'sex' }},
        '{{ measure }}' as measure,
        {{ measure }} as value
    from {{ ref('stg_un__' ~ table) }}
    {% endfor %}
),

indicators as (
    select
        dataset,
        location_id,
        year,
        unnest({{ totals.values() | map('first') | list }}) as measure,
        unnest({{ totals.values() | map('last') | list }}) as sex,
        unnest([{{ totals | join(', ') }}]) as value
    from {{ ref('stg_un__totals') }}
),

annual as (
    select
        *,
        1 as age_span
    from single_ages
    union all by name
    select
        *,
        false as is_mid_year
    from indicators
    where value is not null
),

all_tables as (
    select
        * exclude (year),
        year as start_year,
        year + (measure <> 'population')::integer as end_year,
        1 as step,
        'medium' as variant,
        'un_csv' as layout
    from annual
    union all by name
    select
        *,
        greatest(end_year - start_year, 1) as step,
        'medium' as variant,
        'un_grouped' as layout
    from {{ ref('stg_un__grouped') }}
    union all by name
    select
        tables.* exclude (has_new_name, is_projection),
        step = 5 and has_mid_year_periods as is_mid_year,
        'wpp_wide' as layout
    from {{ ref('stg_wpp_wide__tables') }} as tables
    inner join {{ ref('int_releases') }} using (dataset)
)

select * from all_tables
where {{ in_scope() }}
