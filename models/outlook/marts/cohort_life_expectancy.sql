select
    {{ place_columns() }},
    year as birth_year,
    sex,
    age,
    round(ex, 4) as ex,
    round(lower_95, 4) as lower_95,
    round(upper_95, 4) as upper_95,
    model
from {{ ref('int_outlook') }}
inner join {{ ref('locations') }} using (dataset, location_id)
where kind = 'cohort'
