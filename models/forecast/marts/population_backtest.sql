select
    dataset,
    model,
    indicator,
    horizon_years,
    forecasts,
    median_absolute_percent_error,
    median_percent_error,
    coverage_80,
    coverage_95
from {{ ref('int_forecast_backtests') }}
where indicator is not null
order by dataset, model, indicator, horizon_years
