-- Life tables can be averaged only if they end at the same age.
with countries as (
    select *
    from {{ scoped(ref('locations')) }}
    where not is_aggregate
    qualify open_age = max(open_age) over (partition by dataset)
),

observed as (
    select
        dataset,
        location_id,
        year,
        e0
    from {{ scoped(ref('annual_totals')) }}
    inner join countries using (dataset, location_id)
    where year <= last_observed_year and e0 is not null
),

-- 40 to 70.2 are the levels of Murphy's Table 1.
levels as (
    select unnest([30, 40, 50, 60.4, 70.2, 80, 85, 90])::double as life_expectancy
),

nearest as (
    select *
    from observed
    cross join levels
    qualify
        row_number() over (
            partition by dataset, life_expectancy
            order by abs(e0 - life_expectancy), location_id, year
        ) <= 50
),

mortality as (
    select
        dataset,
        life_expectancy,
        age,
        exp(avg(ln(nullif(mx, 0))) filter (where sex = 'female')) as mx_female,
        exp(avg(ln(nullif(mx, 0))) filter (where sex = 'male')) as mx_male
    from {{ scoped(ref('life_tables')) }}
    inner join nearest using (dataset, location_id, year)
    where sex <> 'both'
    group by all
),

with_fertility as (
    select * from {{ scoped(ref('projection_fertility')) }}
    semi join observed using (dataset, location_id, year)
    where tfr > 0
),

age_pattern as (
    select
        places.dataset,
        rates.age,
        sum(rates.fertility_rate * places.level_factor / places.tfr) as fertility_rate
    from with_fertility as places
    inner join {{ ref('fertility') }} as rates
        on
            places.fertility_dataset = rates.dataset
            and places.location_id = rates.location_id
            and places.year = rates.year
    group by all
),

sex_ratios as (
    select
        dataset,
        median(sex_ratio_at_birth) as sex_ratio_at_birth
    from with_fertility
    group by all
)

-- An age without a rate had no deaths in any of the tables, or is not one of childbearing.
select
    dataset,
    life_expectancy,
    age,
    sex_ratio_at_birth,
    coalesce(mx_female, 0) as mx_female,
    coalesce(mx_male, 0) as mx_male,
    coalesce(fertility_rate, 0) as fertility_rate
from mortality
inner join sex_ratios using (dataset)
left join age_pattern using (dataset, age)
