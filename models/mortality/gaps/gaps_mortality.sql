with forecast as (
    select * from {{ ref('int_mortality_paths') }}
    where is_published
)

select
    dataset,
    location_id,
    'mortality_forecast' as mart,
    case
        when coalesce({{ setting('mortality.model', 'varchar') }}, 'pooled') = 'pooled'
            then 'It has no life table for each sex in a year that may be fitted.'
        when status = 'not_converged' then 'The fit did not converge: see marts.mortality_fits.'
        when status = 'too_few_years' then 'It needs deaths by age for ten years, or four periods.'
        when status = 'too_few_deaths' then 'There are too few deaths to fit a trend.'
    end as reason
from {{ ref('int_mortality_models') }}
anti join forecast using (dataset, location_id)
union all
{{ places_missing(
    'mortality_backtest',
    'It needs a fit up to the backtest year, and later years to score.',
    places=ref('int_mortality_models'),
    rows=ref('int_mortality_backtest')
) }}
