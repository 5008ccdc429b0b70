with cohorts as (
    select * from {{ scoped(ref('cohort_components')) }}
),

-- The open group is made of two ages, so a threshold inside the younger one cannot be followed.
thresholds as (
    select thresholds.*
    from {{ scoped(ref('int_thresholds')) }} as thresholds
    inner join {{ ref('locations') }} using (dataset, location_id)
    where boundary <= open_age - 1
),

accounts as (
    {{ ageing_accounts('cohorts', 'thresholds', 'dataset, location_id') }}
)

select
    {{ place_columns() }},
    accounts.* exclude (dataset, location_id),
    year > last_observed_year as is_projection,
    is_graduated
from accounts
inner join {{ ref('locations') }} using (dataset, location_id)
order by dataset, location_id, year, age_group
