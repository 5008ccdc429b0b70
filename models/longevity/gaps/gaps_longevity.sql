select
    dataset,
    location_id,
    unnest(['support_ratios', 'longevity_cost']) as mart,
    gap as reason
from {{ ref('int_longevity_results') }}
where gap is not null
