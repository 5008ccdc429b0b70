select * exclude (age, age_span)
from {{ ref('int_release_tables') }}
where age is null
qualify row_number() over (
    partition by dataset, location_id, measure, variant, sex, start_year, step order by layout
) = 1
