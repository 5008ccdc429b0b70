with rates as (
    select
        *,
        false as is_graduated
    from {{ scoped(ref('stg_un__fertility')) }}
    union all by name
    select * from {{ ref('int_release_fertility') }}
    union all by name
    select
        dataset,
        location_id,
        year,
        age,
        is_graduated,
        value as fertility_rate
    from {{ ref('int_table_series') }}
    where measure = 'fertility_rate'
)

select
    {{ place_columns() }},
    year,
    age,
    fertility_rate,
    year > last_observed_year as is_projection,
    rates.is_graduated
from rates
inner join {{ ref('locations') }} using (dataset, location_id)
