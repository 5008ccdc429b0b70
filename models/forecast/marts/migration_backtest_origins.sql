select
    dataset,
    model,
    origin_year,
    horizon_years,
    {{ backtest_scores() }},
    flow_split,
    r_hat as max_r_hat,
    effective_sample_size as min_effective_sample_size
from {{ ref('int_forecast_backtests') }}
where origin_year is not null
order by dataset, origin_year, horizon_years, model
