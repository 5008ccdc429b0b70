select
    dataset,
    model,
    horizon_years,
    min(origin_year) as first_origin_year,
    max(origin_year) as last_origin_year,
    count(*)::integer as forecasts,
    {{ exact_sum('tfr - observed', 12) }} / count(*) as mean_error,
    {{ exact_sum('abs(tfr - observed)', 12) }} / count(*) as mean_absolute_error,
    100 * avg((observed >= lower_80 and observed <= upper_80)::integer) as coverage_80,
    100 * avg((observed >= lower_95 and observed <= upper_95)::integer) as coverage_95,
    {{ exact_sum('upper_95 - lower_95', 12) }} / count(*) / 2 as half_width_95
from {{ ref('int_fertility_backtest') }}
group by all
order by dataset, horizon_years, model
