with rates as (
    select
        dataset,
        location_id,
        year,
        age,
        mx
    from {{ scoped(ref('life_tables')) }}
    where sex = 'both'
),

-- A standard with a higher open age than the place's is folded into the place's open group.
standard as (
    select
        dataset,
        location_id,
        standard_place,
        standard_year,
        least(age, open_age) as age,
        sum(share) as share
    from {{ scoped(ref('locations')) }}
    inner join {{ ref('int_standard_population') }} using (dataset)
    group by dataset, location_id, standard_place, standard_year, least(age, open_age)
),

per_person as (
    select
        dataset,
        location_id,
        year,
        standard_place,
        standard_year,
        sum(share * mx) as death_rate,
        sum(share * mx * {{ share_above('age', 'boundary') }}) as old_deaths,
        sum(share * mx) filter (where age >= 15) - old_deaths as working_deaths,
        sum(share * {{ share_above('age', 'boundary') }}) as old,
        sum(share) filter (where age >= 15) - old as working
    from rates
    inner join standard using (dataset, location_id, age)
    inner join {{ ref('int_thresholds') }} using (dataset, location_id, year)
    where boundary is not null
    group by dataset, location_id, year, standard_place, standard_year
),

exposed as (
    select
        dataset,
        location_id,
        year,
        sum(deaths) as deaths,
        sum(exposure) as exposure
    from {{ scoped(ref('deaths')) }}
    group by all
),

years as (
    select
        dataset,
        location_id,
        year as start_year,
        year + 1 as end_year
    from exposed
),

accounts as (
    select * from {{ scoped(ref('ageing_components')) }}
),

actual as (
    select
        dataset,
        location_id,
        start_year as year,
        deaths as deaths_effect
    from ({{ das_gupta('accounts', 'years', 'dataset, location_id') }})
    where method = 'endpoint'
)

select
    {{ place_columns() }},
    year,
    deaths,
    death_rate * exposure as standardised_deaths,
    100 * (1 - standardised_deaths / nullif(deaths, 0)) as share_due_to_age_structure,
    deaths_effect,
    -- Equations 6 and 7 of Dörflinger 2025, with the standard at both ends of the year.
    case when working > 1e-9 then 100 * (working_deaths * old / working - old_deaths) / working end
        as standardised_deaths_effect,
    standard_place,
    standard_year,
    year > last_observed_year as is_projection,
    is_graduated
from per_person
inner join exposed using (dataset, location_id, year)
left join actual using (dataset, location_id, year)
inner join {{ ref('locations') }} using (dataset, location_id)
where exposure > 0
order by dataset, location_id, year
