select
    {{ place_columns() }},
    year as birth_year,
    sex,
    age,
    e0 as ex,
    e0_lower_95 as lower_95,
    e0_upper_95 as upper_95,
    model
from {{ ref('int_mortality_outlook') }}
inner join {{ ref('locations') }} using (dataset, location_id)
where kind = 'cohort'
