select
    dataset,
    model,
    horizon_years,
    {{ backtest_scores() }}
from {{ ref('int_forecast_backtests') }}
where origin_year is null and indicator is null
order by dataset, horizon_years, model
