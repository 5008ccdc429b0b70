select
    dataset,
    model,
    flow_split,
    mean_intercept,
    slope,
    sd_between,
    sd_within,
    r_squared_inflow,
    r_squared_outflow,
    is_rebalanced,
    world_parameters,
    chains,
    iterations,
    r_hat as max_r_hat,
    effective_sample_size as min_effective_sample_size
from {{ ref('int_forecast_results') }}
where kind = 'model'
order by dataset, model
