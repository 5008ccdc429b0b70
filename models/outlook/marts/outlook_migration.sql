{{ config(materialized='published_view') }}

with years as (
    select
        {{ place_columns() }},
        year,
        migration_basis as basis
    from {{ ref('outlook') }}
)

select
    years.*,
    sex,
    age,
    net_migration
from years
inner join {{ ref('cohort_components') }} using (dataset, location_id, year)
where basis = 'source'
union all
select
    years.*,
    {{ by_sex_and_age('migrants', 'net_migration') }}
from years
inner join {{ ref('outlook_arrays') }} using (dataset, location_id, year)
where basis <> 'source'
