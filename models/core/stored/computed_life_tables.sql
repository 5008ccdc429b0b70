with given as (
    select * from {{ scoped(ref('int_given_life_tables')) }}
    where age = 0
),

-- A source's abridged table keeps its own rates at the oldest ages, and may be for one sex only.
abridged as (
    select
        * exclude (measure, value),
        value as mx,
        false as is_smoothed
    from {{ scoped(ref('int_hmd_single_ages')) }}
    where measure = 'table_mx'
),

all_rates as (
    select * from {{ scoped(ref('int_smoothed_rates')) }}
    anti join abridged using (dataset, location_id, year, sex)
    union all by name
    select * from abridged
),

rates as (
    select
        all_rates.*,
        case when age < open_age then 1 end as age_span,
        case when age < open_age then {{ single_age_ax() }} else 1 / mx end as ax
    from all_rates
    inner join {{ ref('locations') }} using (dataset, location_id)
    anti join given using (dataset, location_id, year, sex)
),

computed as (
    {{ life_table('rates', 'dataset, location_id, year, sex') }}
)

select * exclude (age_span, qx, ax, dx, person_years) from computed
