with offered as (
    select
        *,
        year as pattern_year
    from {{ ref('int_fertility_lenders') }}
    inner join {{ ref('int_fertility_offers') }} using (fertility_dataset, location_id)
),

levels as (
    select * from {{ ref('int_fertility_levels') }}
),

patterns as (
    select
        offered.*,
        level_factor
    from offered
    left join levels using (dataset, location_id, year)
    union all by name
    select
        offered.* exclude (year),
        levels.year,
        level_factor
    from offered
    inner join levels using (dataset, location_id, pattern_year)
    where levels.year > offered.year
),

years as (
    select
        *,
        fertility_dataset = dataset and pattern_year = year as has_own_rates,
        -- A year without a birth is chance in a tiny place, and no level to carry on.
        nullif(level_factor, 0) as lasting_factor,
        if(level_factor > 0, year, null) as measured_year
    from patterns
),

neighbours as (
    select
        *,
        arg_max(lasting_factor, measured_year) over earlier as factor_before,
        arg_min(lasting_factor, measured_year) over later as factor_after,
        (year - max(measured_year) over earlier)
        / nullif(min(measured_year) over later - max(measured_year) over earlier, 0) as progress
    from years
    window
        earlier as (partition by dataset, location_id order by year),
        later as (partition by dataset, location_id order by year desc)
),

levelled as (
    select
        *,
        coalesce(
            if(has_own_rates, 1, level_factor),
            factor_before + progress * (factor_after - factor_before),
            factor_before,
            factor_after,
            1
        ) as factor
    from neighbours
)

select
    dataset,
    location_id,
    year,
    last_observed_year,
    tfr * factor as tfr,
    sex_ratio_at_birth,
    is_sex_ratio_assumed,
    fertility_dataset,
    pattern_year,
    year > if(level_factor is null, vintage, last_observed_year)
    or (factor_before is not null and year > last_observed_year) as is_projection,
    factor as level_factor,
    case
        when has_own_rates then 'own_rates'
        when level_factor is not null then 'own_births'
        when coalesce(factor_before, factor_after) is not null then 'nearest_births'
        else 'lender'
    end as level_source
from levelled
inner join {{ ref('locations') }} using (dataset, location_id)
