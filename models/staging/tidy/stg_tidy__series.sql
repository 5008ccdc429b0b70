select
    tables.dataset,
    location_id,
    min(location_name) as location_name,
    min(sources.file) as file_name,
    measure,
    year,
    -- Rows stored before these columns were are counts of 1 January, and events of calendar years.
    coalesce(year_fraction, if(measure = 'population', 0, 1)) as year_fraction,
    coalesce(lexis = 'cohort', false) as is_cohort,
    sex,
    age,
    age_span,
    coalesce(bool_or(may_be_open), false) as may_be_open,
    coalesce(is_age_unknown, false) as is_age_unknown,
    -- The two Lexis triangles of an age add up, but their rates average.
    case
        when count(tables.value) < count(*) then null
        when bool_or(measure like '%rate' or measure like '%probability') then avg(tables.value)
        else sum(tables.value)
    end as value,
    sum(if(lexis = 'lower', tables.value, 0)) filter (where lexis in ('lower', 'upper'))
        as lower_value
from {{ source('raw', 'tidy_tables') }} as tables
left join {{ source('meta', 'sources') }} as sources using (source_id)
group by all
