select
    dataset,
    location_id,
    year,
    sex,
    model,
    mx,
    lx,
    ex
from {{ ref('int_mortality_outlook') }}
where kind = 'period'
