with places as (
    select * from {{ scoped(ref('locations')) }}
    where not is_aggregate
),

annual_places as (
    select
        dataset,
        location_id,
        -- Graduated deaths do little to the residual of a release that counts by single age.
        is_release and not is_graduated as has_single_ages
    from places
    where period_years = 1
),

given as (
    select
        dataset,
        location_id,
        start_year as year,
        sex,
        age,
        value as survival_ratio
    from {{ scoped(ref('source_series')) }}
    where measure = 'survival_ratio'
),

years_lived as (
    select
        {{ cell_key() }},
        person_years
    from {{ scoped(ref('life_tables')) }}
    inner join annual_places using (dataset, location_id)
    where sex <> 'both' and not is_projection
),

surviving as (
    {{ survival_ratios('years_lived', 'dataset, location_id, year, sex', 1) }}
),

single_ages as (
    select
        dataset,
        location_id,
        year as start_year,
        year + 1 as end_year,
        sex,
        age,
        cohorts.is_graduated and not has_single_ages as is_graduated,
        -- Equations 1 and 2 of Raymer et al. (2025), cohort by cohort.
        net_migration as vital_statistics,
        population_end
        - population_start
        * coalesce(if(cohorts.is_graduated, null, given.survival_ratio), survival)
            as survival_ratio
    from {{ scoped(ref('cohort_components')) }} as cohorts
    inner join annual_places using (dataset, location_id)
    left join surviving using (dataset, location_id, year, sex, age)
    left join given using (dataset, location_id, year, sex, age)
    where not is_projection and sex <> 'both'
),

-- The single ages of graduated data are artefacts, so they go back into groups.
every_grain as (
    select
        * exclude (is_graduated),
        1 as age_span
    from single_ages
    where not is_graduated
    union all by name
    select
        dataset,
        location_id,
        start_year,
        end_year,
        sex,
        age // 5 * 5 as age,
        5 as age_span,
        sum(vital_statistics) as vital_statistics,
        sum(survival_ratio) as survival_ratio
    from single_ages
    where is_graduated
    group by all
    union all by name
    select
        *,
        5 as age_span
    from {{ scoped(ref('int_five_year_residuals')) }}
)

select
    {{ place_columns() }},
    start_year,
    end_year,
    sex,
    age,
    if(age + age_span > open_age, null, age_span) as age_span,
    {{ counted('vital_statistics') }} as vital_statistics,
    {{ counted('survival_ratio') }} as survival_ratio
from every_grain
inner join places using (dataset, location_id)
order by dataset, location_id, start_year, sex, age
