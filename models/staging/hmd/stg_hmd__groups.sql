with grouped as (
    select * from {{ source('raw', 'hmd_grouped_tables') }}
),

single as (
    select distinct
        dataset,
        location_id,
        measure,
        unnest(['female', 'male']) as sex
    from {{ source('raw', 'hmd_tables') }}
    union all by name
    select distinct
        dataset,
        location_id,
        'table_mx' as measure,
        sex
    from {{ source('raw', 'hmd_life_tables') }}
),

-- A file of many countries is loaded whole, even if some of them have a finer table too.
finest as (
    select * from grouped
    anti join single using (dataset, location_id, measure, sex)
    qualify
        rank() over (
            partition by dataset, location_id, measure, sex order by usual_year_span, usual_age_span
        ) = 1
)

select
    dataset,
    location_id,
    case when is_before_change then 'population_before_change' else measure end as measure,
    year - year_span + 1 as start_year,
    year_span,
    sex,
    age,
    value
from finest
