with years as (
    select * from {{ scoped(ref('migration_schedules')) }}
    where is_best
),

modelled_years as (
    select * from years
    where not uses_observed_profile
),

observed_years as (
    select * from years
    where uses_observed_profile
),

modelled as (
    {{ apply_schedules(
        'modelled_years', ['dataset', 'location_id', 'year'],
        ref('migration_families'), ref('migration_patterns')
    ) }}
),

observed as (
    {{ apply_observed_profiles('observed_years', ref('migration_observed_profiles')) }}
),

flows as (
    select
        dataset,
        location_id,
        year,
        sex,
        least(age, open_age) as age,
        sum(immigration) as immigration,
        sum(emigration) as emigration
    from (
        select * from modelled
        union all
        select * from observed
    ) as either
    inner join {{ ref('locations') }} using (dataset, location_id)
    group by all
),

-- Room is what would be left of a cohort. It is negative where too many leave.
cohorts as (
    select
        flows.*,
        greatest(population_start - deaths, 0) + immigration - emigration as room_if_known,
        if(population_start is null, 0, room_if_known) as room
    from flows
    left join {{ scoped(ref('cohort_components')) }} using (dataset, location_id, year, sex, age)
),

overflows as (
    select
        dataset,
        location_id,
        year,
        sum(greatest(-room, 0)) as excess,
        sum(greatest(room, 0)) as spare,
        least(excess, spare) as moved
    from cohorts
    group by dataset, location_id, year
),

-- Emigrants whom a cohort cannot supply leave from the others, so the total is kept.
limited as (
    select
        {{ cell_key() }},
        immigration,
        greatest(emigration + case
            when moved = 0 then 0
            else moved * room / if(room < 0, excess, spare)
        end, 0) as emigration,
        room < 0 as empties_cohort
    from cohorts
    inner join overflows using (dataset, location_id, year)
)

select * from limited
order by location_id, year, sex, age
