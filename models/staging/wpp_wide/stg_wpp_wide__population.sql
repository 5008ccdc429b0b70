select
    dataset,
    location_id,
    start_year as year,
    sex,
    age,
    age_span,
    {{ persons('value') }} as population,
    is_projection
from {{ source('raw', 'wpp_tables') }}
where indicator = 'population' and variant = 'medium' and age is not null
