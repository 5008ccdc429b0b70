select
    dataset,
    location_id,
    (end_year - origin_year) / 5 as step,
    {{ exact_sum('inflow', 4) }} as inflow,
    {{ exact_sum('outflow', 4) }} as outflow
from {{ scoped(ref('forecast_places')) }}
inner join {{ bilateral_totals() }} as totals on location_id = code_id or iso3 = code
group by all
