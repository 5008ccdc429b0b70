{{ config(materialized='step_view') }}

with territory_before as (
    select
        {{ cell_key() }},
        population_before_change
    from {{ ref('int_observed_series') }}
    where population_before_change is not null
    union all
    select
        {{ cell_key() }},
        greatest(population_before_change, 0) as population_before_change
    from {{ ref('int_derived_population') }}
    where population_before_change is not null
)

select
    dataset,
    location_id,
    year - 1 as year,
    sex,
    age,
    coalesce({{ counted('population_before_change') }}, population) as population_end,
    population - population_end as territorial_change
from {{ ref('population') }}
left join territory_before using (dataset, location_id, year, sex, age)
