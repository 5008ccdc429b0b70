select
    dataset,
    model,
    horizon_years,
    forecasts,
    mae,
    lmae,
    mase,
    coverage_95,
    half_width,
    interval_score,
    mae_person_years
from {{ ref('int_forecast_backtests') }}
where origin_year is null
order by dataset, horizon_years, model
