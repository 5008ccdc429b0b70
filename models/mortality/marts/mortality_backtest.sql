select
    {{ place_columns() }},
    scores.* exclude (dataset, location_id),
    model = coalesce({{ setting('mortality.model', 'varchar') }}, 'pooled') as is_default
from {{ ref('int_mortality_backtest') }} as scores
inner join {{ ref('locations') }} using (dataset, location_id)
