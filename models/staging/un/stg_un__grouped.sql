with grouped as (
    select * from {{ source('raw', 'un_grouped') }}
),

-- Life tables and period indicators both give e0.
tabled_e0 as (
    select * from grouped
    where measure = 'e0' and kind = 'life_tables'
),

once as (
    select * from grouped
    where kind <> 'indicators'
    union all
    select grouped.* from grouped
    anti join tabled_e0 using (dataset, location_id, measure, sex, start_year, end_year)
    where grouped.kind = 'indicators'
)

select
    dataset,
    location_id,
    measure,
    sex,
    start_year,
    end_year,
    age,
    age_span,
    case
        when measure in ('population', 'births', 'deaths', 'net_migration')
            then {{ persons('value') }}
        when measure = 'fertility_rate' then round(value / 1000, 12)
        else value
    end as value,
    is_mid_year
from once
