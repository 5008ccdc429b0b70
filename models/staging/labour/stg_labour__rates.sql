-- Files may repeat each other's rows.
select distinct
    source,
    place,
    location_id,
    measure,
    year,
    sex,
    age as first_age,
    age + age_span - 1 as last_age,
    value
from {{ source('raw', 'labour_rates') }}
