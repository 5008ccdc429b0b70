with valuations as (
    {{ unnested(
        ref('int_longevity_results'),
        'valuations',
        ['growth_percent as central_growth', 'discount_percent as central_discount']
    ) }}
)

select
    {{ place_columns() }},
    growth_percent,
    discount_percent,
    growth_percent = central_growth
    and discount_percent = central_discount as is_central,
    100 * stable / constant_value as stable_component,
    100 * transition / constant_value as transition_component,
    100 * (stable + transition) / constant_value as total,
    stable as stable_component_hours,
    transition as transition_component_hours,
    stable + transition as total_hours,
    constant_value as constant_mortality_value
from valuations
inner join {{ ref('locations') }} using (dataset, location_id)
