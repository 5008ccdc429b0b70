with flows as (
    select
        *,
        sex <> 'both' as is_by_sex
    from {{ source('raw', 'bilateral_flows') }}
    where origin_id <> destination_id
),

-- Files that estimate the same period are alternatives, and must not be added up.
fullest_files as (
    select
        start_year,
        is_by_sex,
        source_id,
        count(distinct origin_id) as countries
    from flows
    group by start_year, is_by_sex, source_id
    qualify row_number() over (
        partition by start_year, is_by_sex
        order by countries desc, source_id asc
    ) = 1
)

select
    start_year,
    start_year + 5 as end_year,
    origin,
    origin_id,
    destination,
    destination_id,
    nullif(sex, 'both') as sex,
    sum(migrants) as migrants
from flows
semi join fullest_files using (start_year, is_by_sex, source_id)
group by all
