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
)

select * exclude (age_span) from computed
