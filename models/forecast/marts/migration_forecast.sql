with quantiles as (
    {{ forecast_quantiles('flow') }}
)

select
    *,
    year - 5 as start_year
from quantiles
