{% set flows = ('births', 'deaths', 'net_migration') %}

-- A period that runs from mid-year to mid-year covers half of its first and last calendar years.
with wide_years as (
    select
        *,
        unnest(range(start_year, end_year + is_mid_year::integer))::integer as year
    from {{ scoped(ref('stg_wpp_wide__totals')) }}
    where
        variant = 'medium'
        and sex = 'both'
        and indicator <> 'population'
        and (indicator <> 'e0' or end_year = start_year + 1)
    qualify
        end_year - start_year
        = min(end_year - start_year) over (partition by dataset, location_id, indicator)
),

wide as (
    select
        dataset,
        location_id,
        year,
        {% for flow in flows %}
        avg(value / (end_year - start_year)) filter (where indicator = '{{ flow }}') as {{ flow }},
        {% endfor %}
        avg(value) filter (where indicator = 'tfr') as tfr,
        avg(value) filter (where indicator = 'sex_ratio_at_birth') as sex_ratio_at_birth,
        avg(value) filter (where indicator = 'e0') as e0
    from wide_years
    group by all
    -- The last half year is not a calendar year.
    having bool_or(year < end_year)
),

-- Where a file has both a total and its ages, the total counts.
national_rows as (
    select *
    from (
        select * from {{ scoped(ref('stg_hmd__series')) }}
        union all by name
        select * from {{ scoped(ref('stg_tidy__series')) }}
    )
    where measure in ('births', 'net_migration')
    qualify
        age is null
        or not bool_or(age is null) over (partition by dataset, location_id, year, measure, sex)
),

national_by_sex as (
    select
        dataset,
        location_id,
        year,
        measure,
        sum(value) filter (where sex = 'female') as female,
        sum(value) filter (where sex = 'male') as male,
        coalesce(female + male, sum(value) filter (where sex = 'both')) as total
    from national_rows
    group by dataset, location_id, year, measure
),

national as (
    select
        dataset,
        location_id,
        year,
        max(total) filter (where measure = 'births') as births,
        max(male / nullif(female, 0)) filter (where measure = 'births') as sex_ratio_at_birth,
        max(total) filter (where measure = 'net_migration') as net_migration
    from national_by_sex
    group by all
)

select * from {{ scoped(ref('stg_un__totals')) }}
union all by name
select * from wide
union all by name
select * from national
