select
    dataset,
    location_id,
    year,
    age,
    round(asfr / 1000, 12) as fertility_rate
from {{ source('raw', 'un_fertility') }}
