select
    {{ place_columns() }},
    start_year,
    start_year + 1 as end_year,
    changes.* exclude (dataset, location_id, start_year),
    if(traced_share >= 99, 'full_history', 'preston_stokes') as form,
    start_year > last_observed_year as is_projection,
    is_graduated
from {{ ref('int_mean_age_changes') }} as changes
inner join {{ ref('locations') }} using (dataset, location_id)
order by dataset, location_id, start_year
