{{ config(materialized='published_view') }}

with years as (
    select
        {{ place_columns() }},
        year,
        fertility_basis as basis
    from {{ ref('outlook') }}
),

lists as (
    select
        years.*,
        coalesce(made.fertility_rate, ours.fertility_rate) as rates
    from years
    left join {{ ref('outlook_arrays') }} as made using (dataset, location_id, year)
    left join {{ ref('fertility_paths') }} as ours using (dataset, location_id, year)
    where basis <> 'source'
),

ages as (
    select
        years.*,
        given.age,
        given.fertility_rate * levels.level_factor as fertility_rate
    from years
    inner join {{ ref('projection_fertility') }} as levels using (dataset, location_id, year)
    inner join {{ ref('fertility') }} as given
        on
            levels.fertility_dataset = given.dataset
            and years.location_id = given.location_id
            and levels.pattern_year = given.year
    where basis = 'source'
    union all
    select
        * exclude (rates),
        unnest(range(len(rates)))::integer as age,
        unnest(rates)::double as fertility_rate
    from lists
)

select * from ages
where fertility_rate > 0
