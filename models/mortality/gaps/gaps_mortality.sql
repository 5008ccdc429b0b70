select
    dataset,
    location_id,
    'mortality_forecast' as mart,
    case status
        when 'not_converged' then 'The fit did not converge: see marts.mortality_fits.'
        when 'too_few_years' then 'It needs deaths by age for ten years, or four periods.'
        when 'too_few_deaths' then 'There are too few deaths to fit a trend.'
    end as reason
from {{ ref('int_mortality_models') }}
where status != 'converged'
union all
{{ places_missing(
    'mortality_backtest',
    'It needs a converged fit up to the backtest year, and later years to score.',
    where="model = 'common_factor'",
    places=ref('int_mortality_models'),
    rows=ref('int_mortality_backtest')
) }}
