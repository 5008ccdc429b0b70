{% set moves = ('immigration', 'emigration', 'internal_immigration', 'internal_emigration') %}

-- Where a file has both a total and its ages, the total counts.
with given as (
    select *
    from (
        select
            *,
            1 as year_fraction
        from {{ scoped(ref('stg_hmd__series')) }}
        union all by name
        select * from {{ scoped(ref('stg_tidy__series')) }}
    )
    where measure in {{ ('births', 'net_migration') + moves }}
    qualify
        (age is null and is_age_unknown is not true) = bool_or(
            age is null and is_age_unknown is not true
        ) over (partition by dataset, location_id, year, year_fraction, measure, sex)
),

by_sex as (
    select
        dataset,
        location_id,
        year,
        year_fraction,
        measure,
        coalesce(sum(value) filter (where sex = 'female'), 0) as female,
        coalesce(sum(value) filter (where sex = 'male'), 0) as male,
        bool_or(sex <> 'both') as is_by_sex,
        -- Births of one sex alone are no total, unless they are too few to tell.
        case
            when count(distinct sex) filter (where sex <> 'both') = 2 then female + male
            when bool_or(sex = 'both') then sum(value) filter (where sex = 'both')
            when abs(female + male) < 10 then female + male
        end as total
    from given
    group by dataset, location_id, year, year_fraction, measure
    -- A suppressed cell leaves its year without a total.
    having count(value) = count(*)
),

-- A calendar year takes its share of each of the two years that overlap it.
calendar_years as (
    select
        dataset,
        location_id,
        year,
        measure,
        is_by_sex,
        {% for count in ('female', 'male', 'total') %}
        year_fraction * {{ count }} + case
            when year_fraction = 1 then 0
            when lead(year) over years = year + 1
                then (1 - year_fraction) * lead({{ count }}) over years
        end as {{ count }},
        {% endfor %}
        year_fraction
    from by_sex
    window years as (partition by dataset, location_id, measure, year_fraction order by year)
    qualify
        year_fraction = max(year_fraction) over (partition by dataset, location_id, year, measure)
),

totals as (
    select
        dataset,
        location_id,
        year,
        {% for measure in ('births', 'net_migration') + moves %}
        max(total) filter (where measure = '{{ measure }}') as {{ measure }},
        {% endfor %}
        max(male / nullif(female, 0)) filter (where measure = 'births' and is_by_sex)
            as sex_ratio_at_birth
    from calendar_years
    where total is not null
    group by all
)

select
    dataset,
    location_id,
    year,
    births,
    sex_ratio_at_birth,
    -- A part of a country also gains and loses by moves within it.
    coalesce(
        totals.net_migration,
        immigration - emigration
        + coalesce(internal_immigration - internal_emigration, if(is_country, 0, null))
    ) as net_migration
from totals
inner join {{ ref('int_places') }} using (dataset, location_id)
