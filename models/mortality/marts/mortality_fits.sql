select
    {{ place_columns() }},
    status,
    status = 'converged' as converged,
    first_fit_year,
    last_fit_year,
    fits.period_years,
    periods,
    exposure_source,
    jump_off_source,
    age_bands,
    factors,
    cells,
    parameters,
    log_likelihood,
    deviance,
    bic,
    case when status = 'converged' then drift end as drift,
    case when status = 'converged' then drift_error end as drift_error
from {{ ref('int_mortality_models') }} as fits
inner join {{ ref('locations') }} using (dataset, location_id)
