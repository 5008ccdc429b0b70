with paths as (
    {{ unnested(
        ref('int_longevity_results'),
        'paths',
        ['base_year', 'labour_profile', 'fertility_dataset']
    ) }}
)

select
    {{ place_columns() }},
    scenario,
    year,
    support_ratio,
    needs_weighted_support_ratio,
    population,
    base_year,
    labour_profile,
    fertility_dataset
from paths
inner join {{ ref('locations') }} using (dataset, location_id)
