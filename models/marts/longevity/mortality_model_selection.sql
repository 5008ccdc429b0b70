with candidates as (
    select
        dataset,
        location_id,
        'first_fit_year' as choice,
        first_fit_year as chosen,
        unnest(period_scores, recursive := true)
    from {{ ref('int_mortality_models') }}
    union all
    select
        dataset,
        location_id,
        'factors' as choice,
        factors as chosen,
        unnest(factor_scores, recursive := true)
    from {{ ref('int_mortality_models') }}
)

select
    {{ place_columns() }},
    choice,
    candidate,
    score,
    candidate = chosen as is_chosen
from candidates
inner join {{ ref('locations') }} using (dataset, location_id)
