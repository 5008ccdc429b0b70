with candidates as (
    {{ unnested(
        ref('int_mortality_models'),
        'period_scores',
        ["'first_fit_year' as choice", 'first_fit_year as chosen']
    ) }}
    union all
    {{ unnested(
        ref('int_mortality_models'),
        'factor_scores',
        ["'factors' as choice", 'factors as chosen']
    ) }}
)

select
    {{ place_columns() }},
    choice,
    candidate,
    score,
    candidate = chosen as is_chosen
from candidates
inner join {{ ref('locations') }} using (dataset, location_id)
