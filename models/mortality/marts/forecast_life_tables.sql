{{ config(materialized='published_view') }}

with ages as (
    select
        {{ place_columns() }},
        year,
        sex,
        model,
        open_age,
        unnest(range(open_age + 1))::integer as age,
        unnest(mx)::double as mx,
        unnest(lx)::double as lx,
        unnest(ex) / 1e4 as ex
    from {{ ref('mortality_paths') }}
    inner join {{ ref('locations') }} using (dataset, location_id)
)

select
    {{ place_columns() }},
    year,
    sex,
    age,
    mx,
    if(age = open_age, 1, {{ probability_of_dying(single_age_ax(), 1) }}) as qx,
    lx,
    ex,
    model
from ages
