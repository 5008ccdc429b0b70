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
    -- Rates may come alone, or outlast the counts of boys and girls.
    coalesce(totals.sex_ratio_at_birth, 1.05) as sex_ratio_at_birth,
    totals.sex_ratio_at_birth is null as is_sex_ratio_assumed,
    last_observed_year as vintage,
    is_release
from rates
inner join {{ ref('annual_totals') }} as totals using (dataset, location_id, year)
inner join {{ ref('locations') }} using (dataset, location_id)
where totals.sex_ratio_at_birth is not null or not is_release
