select
    {{ place_columns() }},
    year as birth_year,
    sex,
    age,
    round(e0, 4) as ex,
    round(e0_lower_95, 4) as lower_95,
    round(e0_upper_95, 4) as upper_95,
    model
from {{ ref('int_mortality_outlook') }}
inner join {{ ref('locations') }} using (dataset, location_id)
where kind = 'cohort'
