select
    dataset,
    location_id,
    year,
    sex,
    model,
    mx,
    e0,
    e0_lower_95,
    e0_lower_80,
    e0_upper_80,
    e0_upper_95,
    last_calm_year,
    is_published
from {{ ref('int_mortality_paths') }}
