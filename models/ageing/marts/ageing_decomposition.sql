with accounts as (
    select * from {{ scoped(ref('ageing_components')) }}
),

effects as (
    {{ das_gupta('accounts', ref('int_periods'), 'dataset, location_id') }}
)

select
    {{ place_columns() }},
    effects.* exclude (dataset, location_id),
    end_year - 1 > last_observed_year as is_projection,
    is_graduated
from effects
inner join {{ ref('locations') }} using (dataset, location_id)
order by dataset, location_id, method, start_year, end_year
