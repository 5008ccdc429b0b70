{% set lists = {
    'loading': 'loadings',
    'index': 'indices',
    'index_forecast': 'index_forecasts',
    'innovation_sd': 'innovations',
    'ar_coefficient': 'ar_coefficients',
} %}

with by_age as (
    {{ unnested(ref('int_mortality_models'), 'by_age') }}
),

parameters as (
    select *
    from by_age
    unpivot (value for parameter in (level, jump_off_mx))
    {% for parameter, list in lists.items() %}
    union all by name
    select
        *,
        '{{ parameter }}' as parameter
    from ({{ unnested(ref('int_mortality_models'), list) }})
    {% endfor %}
)

select
    {{ place_columns() }},
    parameter,
    sex,
    factor,
    age,
    year,
    lag,
    value
from parameters
inner join {{ ref('locations') }} using (dataset, location_id)
