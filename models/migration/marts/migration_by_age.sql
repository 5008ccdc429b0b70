{{ config(
    materialized='published_view', post_hook='{{ create_migration_profile_function() }}'
) }}

with unmoved as (
    select
        dataset,
        location_id,
        year,
        sexes.sex,
        cast(unnest(range({{ last_migrant_age() }} + 1, open_age + 1)) as integer) as age,
        0 as immigration,
        0 as emigration,
        false as empties_cohort
    from {{ ref('migration_schedules') }}
    inner join {{ ref('locations') }} using (dataset, location_id)
    cross join (values ('female'), ('male')) as sexes (sex)
    where is_best
),

flows as (
    select * from {{ ref('migration_flows') }}
    union all
    select * from unmoved
)

select
    {{ place_columns() }},
    year,
    sex,
    age,
    immigration,
    emigration,
    immigration - emigration as net_migration,
    empties_cohort,
    year > last_observed_year as is_projection
from flows
inner join {{ ref('locations') }} using (dataset, location_id)
