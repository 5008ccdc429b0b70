select
    dataset,
    location_id,
    status,
    last_fit_year,
    jump_off_source,
    jump_off_array,
    loading_array,
    change_array
from {{ ref('int_mortality_models') }}
