select
    dataset,
    model,
    horizon_years,
    min(origin_year) as first_origin_year,
    max(origin_year) as last_origin_year,
    count(*)::integer as forecasts,
    -- Threads add up in different orders, which shows in the last digits.
    round(avg(tfr - observed), 8) as mean_error,
    round(avg(abs(tfr - observed)), 8) as mean_absolute_error,
    100 * avg((observed >= lower_80 and observed <= upper_80)::integer) as coverage_80,
    100 * avg((observed >= lower_95 and observed <= upper_95)::integer) as coverage_95,
    round(avg(upper_95 - lower_95) / 2, 8) as half_width_95
from {{ ref('int_fertility_backtest') }}
group by all
order by dataset, horizon_years, model
