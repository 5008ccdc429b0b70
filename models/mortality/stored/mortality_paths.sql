select
    dataset,
    location_id,
    year,
    sex,
    model,
    mx
from {{ ref('int_mortality_outlook') }}
where kind = 'period'
