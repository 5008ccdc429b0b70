select
    dataset,
    location_id,
    year,
    mx,
    fertility_rate,
    migrants,
    balance
from {{ ref('int_outlook') }}
where kind = 'year' and coalesce(mx, fertility_rate, migrants) is not null
