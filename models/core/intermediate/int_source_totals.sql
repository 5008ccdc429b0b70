{% set flows = ('births', 'deaths', 'net_migration') %}

-- A period that runs from mid-year to mid-year covers half of its first and last calendar years.
with release_years as (
    select
        *,
        unnest(range(start_year, end_year + is_mid_year::integer))::integer as year
    from {{ ref('int_release_totals') }}
    where
        variant = 'medium'
        and sex = 'both'
        and measure <> 'population'
        and (measure <> 'e0' or step = 1)
),

finest as (
    select * from release_years
    qualify step = min(step) over (partition by dataset, location_id, measure, year)
),

stated as (
    select
        dataset,
        location_id,
        year,
        {% for flow in flows %}
        avg(value / step) filter (where measure = '{{ flow }}') as {{ flow }},
        {% endfor %}
        avg(value) filter (where measure = 'tfr') as tfr,
        avg(value) filter (where measure = 'sex_ratio_at_birth') as sex_ratio_at_birth,
        avg(value) filter (where measure = 'e0') as e0
    from finest
    group by all
    -- The last half year is not a calendar year.
    having bool_or(year < end_year)
),

summed as (
    select
        dataset,
        whole_id as location_id,
        {% for flow in flows %}
        sum({{ flow }}) as {{ flow }},
        {% endfor %}
        year
    from stated
    inner join {{ ref('int_region_members') }} using (dataset, location_id)
    group by dataset, whole_id, year
    -- Only years for which all of its countries that have totals have them.
    qualify count(*) = max(count(*)) over (partition by dataset, whole_id)
),

stocks as (
    select
        dataset,
        location_id,
        year,
        population
    from {{ scoped(ref('stg_un__totals')) }}
),

releases as (
    select
        dataset,
        location_id,
        year,
        population,
        {% for flow in flows %}
        coalesce(stated.{{ flow }}, summed.{{ flow }}) as {{ flow }},
        {% endfor %}
        tfr,
        sex_ratio_at_birth,
        e0
    from stated
    full join summed using (dataset, location_id, year)
    full join stocks using (dataset, location_id, year)
)

select * from releases
union all by name
select * from {{ ref('int_national_totals') }}
