{{ config(materialized='published_view') }}

with ages as (
    select
        {{ place_columns() }},
        year,
        sex,
        model,
        open_age,
        list_max(mx)::double as highest_rate,
        unnest(range(open_age + 1))::integer as age,
        unnest(mx)::double as mx
    from {{ ref('mortality_paths') }}
    inner join {{ ref('locations') }} using (dataset, location_id)
    where is_published
),

-- An open group without deaths would live for ever, so it takes the table's highest rate.
rates as (
    select
        *,
        case when age < open_age then 1 end as age_span,
        case
            when age < open_age then {{ single_age_ax() }}
            else 1 / coalesce(nullif(mx, 0), highest_rate)
        end as ax
    from ages
),

-- The place's names are in the key, so that a filter on one is applied before the windows.
computed as (
    {{ life_table('rates', 'dataset, location_id, location_name, iso3, year, sex') }}
)

select
    {{ place_columns() }},
    year,
    sex,
    age,
    mx,
    qx,
    -- Clients add up in different orders, which shows in the last digits.
    round(lx, 8) as lx,
    round(ex, 10) as ex,
    model
from computed
