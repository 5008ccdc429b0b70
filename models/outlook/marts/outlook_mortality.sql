{{ config(materialized='published_view') }}

with years as (
    select
        {{ place_columns() }},
        year,
        mortality_basis as basis
    from {{ ref('outlook') }}
),

made as (
    select * from {{ ref('outlook_arrays') }}
    where mx is not null
)

select
    years.*,
    sex,
    age,
    mx
from years
inner join {{ ref('life_tables') }} using (dataset, location_id, year)
where basis = 'source' and sex <> 'both'
union all
select
    years.*,
    sex,
    unnest(range(len(mx)))::integer as age,
    unnest(mx)::double as mx
from years
inner join {{ ref('mortality_paths') }} using (dataset, location_id, year)
anti join made using (dataset, location_id, year)
where basis = 'agewise'
union all
select
    years.*,
    {{ by_sex_and_age('mx', 'mx') }}
from years
inner join made using (dataset, location_id, year)
