-- What is doubtful in our mortality forecast is doubtful wherever that forecast is used.
with users as (
    select
        dataset,
        location_id,
        'cohort_life_expectancy' as mart
    from {{ scoped(ref('cohort_life_expectancy')) }}
    where model not in ('source', 'constant')
    group by all
    union all
    select
        dataset,
        location_id,
        'outlook' as mart
    from {{ scoped(ref('outlook')) }}
    group by all
    having arg_min(mortality_basis, year) = 'agewise'
)

select cautions.* replace (users.mart as mart)
from {{ ref('mortality_cautions') }} as cautions
inner join users using (dataset, location_id)
where cautions.mart = 'mortality_forecast'
