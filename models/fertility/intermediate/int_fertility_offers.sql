with rates as (
    select
        dataset,
        location_id,
        year,
        sum(fertility_rate) as tfr
    from {{ ref('fertility') }}
    group by all
)

select
    dataset as fertility_dataset,
    location_id,
    year,
    rates.tfr,
    sex_ratio_at_birth,
    last_observed_year as vintage,
    is_release
from rates
inner join {{ ref('annual_totals') }} using (dataset, location_id, year)
inner join {{ ref('locations') }} using (dataset, location_id)
where sex_ratio_at_birth is not null
