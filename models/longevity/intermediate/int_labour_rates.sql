with bands as (
    select
        source,
        place,
        location_id,
        year,
        sex,
        first_age,
        last_age,
        max(value) filter (measure = 'participation_rate') as participation,
        max(value) filter (measure = 'employment_rate') as employment,
        max(value) filter (measure = 'unemployment_rate') as unemployment,
        max(value) filter (measure = 'employment_to_population') as employed_share,
        max(value) filter (measure = 'weekly_hours') as weekly_hours
    from {{ ref('stg_labour__rates') }}
    group by all
),

-- The paper's employment rate is the employed share of the labour force. Where only the employed
-- share of the population is known, it stands for participation, with all of those in work.
measures as (
    select
        * exclude (participation, employment, unemployment, employed_share),
        coalesce(participation, employed_share) as participation_rate,
        case
            when participation is null and employed_share is not null then 100
            when coalesce(employment, unemployment) is not null
                then coalesce(employment, 100 - unemployment)
            when participation > 0 and employed_share is not null
                then least(100 * employed_share / participation, 100)
        end as employment_rate
    from bands
)

select *
from measures
unpivot (value for measure in (participation_rate, employment_rate, weekly_hours))
