with given as (
    select * from {{ scoped(ref('int_given_life_tables')) }}
    where age = 0
),

all_rates as (
    select
        * exclude (population, exposure),
        true as is_graduated,
        false as is_smoothed
    from {{ scoped(ref('int_graduated_grid')) }}
    where mx is not null
    union all by name
    select * from {{ scoped(ref('int_smoothed_rates')) }}
    anti join given using (dataset, location_id, year, sex)
),

rates as (
    select
        all_rates.*,
        case when age < open_age then 1 end as age_span,
        case when age < open_age then {{ single_age_ax() }} else 1 / mx end as ax
    from all_rates
    inner join {{ ref('locations') }} using (dataset, location_id)
),

computed as (
    {{ life_table('rates', 'dataset, location_id, year, sex') }}
),

all_tables as (
    select
        *,
        false as is_from_source
    from computed
    union all by name
    select
        *,
        false as is_graduated,
        false as is_smoothed,
        true as is_from_source
    from {{ scoped(ref('int_given_life_tables')) }}
)

select
    {{ place_columns() }},
    year,
    sex,
    age,
    mx,
    qx,
    ax,
    lx,
    dx,
    person_years,
    ex,
    year > last_observed_year as is_projection,
    all_tables.is_graduated,
    is_smoothed,
    is_from_source
from all_tables
inner join {{ ref('locations') }} using (dataset, location_id)
