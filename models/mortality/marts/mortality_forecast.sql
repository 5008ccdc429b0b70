with forecasts as (
    {{ unnested(
        ref('int_mortality_models'),
        'forecast',
        ['drift > 0 as is_mortality_rising']
    ) }}
)

select
    {{ place_columns() }},
    forecasts.* exclude (dataset, location_id, is_mortality_rising),
    is_mortality_rising
from forecasts
inner join {{ ref('locations') }} using (dataset, location_id)
