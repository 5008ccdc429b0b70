with covered as (
    select * from {{ ref('int_fertility_lenders') }}
),

expected as (
    select * from {{ ref('locations') }}
    semi join covered using (dataset)
)

select
    dataset,
    location_id,
    'projection_fertility' as mart,
    'It has no fertility by age, and no WPP dataset has its location_id.' as reason
from expected
anti join covered using (dataset, location_id)
union all
{{ places_missing(
    'fertility_forecast',
    'It has no observed year of fertility, its own or borrowed, to start from.',
    rows=ref('fertility_paths')
) }}
