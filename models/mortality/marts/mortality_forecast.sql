select
    {{ place_columns() }},
    year,
    sex,
    e0,
    e0_lower_80,
    e0_upper_80,
    e0_lower_95,
    e0_upper_95,
    arg_max(e0, year) over paths < arg_min(e0, year) over paths as is_mortality_rising,
    model,
    pool
from {{ ref('int_mortality_paths') }}
inner join {{ ref('locations') }} using (dataset, location_id)
where is_published
window paths as (partition by dataset, location_id, sex)
