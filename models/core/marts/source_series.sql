with five_year_places as (
    select * from {{ scoped(ref('locations')) }}
    where period_years = 5
),

totals as (
    select * from {{ ref('int_release_totals') }}
),

by_age as (
    select * from {{ ref('int_release_tables') }}
    semi join five_year_places using (dataset, location_id)
    where
        measure in ('population', 'fertility_share')
        and variant = 'medium' and step = 5 and age is not null
),

-- A period from mid-year has half of its first and its last calendar year.
years_of_periods as (
    select
        totals.* exclude (start_year, end_year, is_mid_year),
        places.is_mid_year,
        unnest([totals.start_year, totals.start_year - places.is_mid_year::integer]) // 5 * 5
            as start_year
    from totals
    inner join five_year_places as places using (dataset, location_id)
    where step = 1 and measure in ('net_migration', 'tfr', 'sex_ratio_at_birth', 'e0')
),

regrouped as (
    select
        * exclude (value, step, layout),
        start_year + 5 as end_year,
        5 as step,
        avg(value) * if(measure = 'net_migration', 5, 1) as value
    from years_of_periods
    group by dataset, location_id, measure, variant, sex, start_year, is_mid_year
    having count(*) = 10
),

own_tables as (
    select
        dataset,
        location_id,
        measure,
        'medium' as variant,
        year as start_year,
        year + 1 as end_year,
        sex,
        age,
        if(may_be_open, null, age_span) as age_span,
        value,
        false as is_mid_year
    from {{ scoped(ref('stg_tidy__series')) }}
    where
        (measure = 'survival_ratio' or measure like '%migration')
        and value is not null and year_fraction = 1 and not (is_cohort or is_age_unknown)
),

series as (
    select * from totals
    union all by name
    select * from by_age
    union all by name
    select * from own_tables
    union all by name
    select
        regrouped.*,
        true as is_regrouped
    from regrouped
    anti join totals using (dataset, location_id, measure, variant, sex, start_year, step)
)

select
    {{ place_columns() }},
    measure,
    variant,
    start_year,
    end_year,
    sex,
    age,
    age_span,
    value,
    series.is_mid_year,
    is_release and end_year - 1 > last_observed_year as is_projection,
    coalesce(is_regrouped, false) as is_regrouped
from series
inner join {{ ref('locations') }} using (dataset, location_id)
order by dataset, measure, variant, location_id, sex, start_year, age
