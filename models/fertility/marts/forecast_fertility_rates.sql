{{ config(materialized='published_view') }}

with ages as (
    select
        {{ place_columns() }},
        year,
        unnest(range(len(fertility_rate)))::integer as age,
        unnest(fertility_rate)::double as fertility_rate
    from {{ ref('fertility_paths') }}
    inner join {{ ref('locations') }} using (dataset, location_id)
)

select * from ages
where fertility_rate > 0
