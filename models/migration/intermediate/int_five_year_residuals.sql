with stocks as (
    select * from {{ five_year_population() }}
    where not is_projection
),

totals as (
    select
        dataset,
        location_id,
        start_year,
        max(value) filter (where measure = 'tfr') as tfr,
        max(value) filter (where measure = 'sex_ratio_at_birth') as males_per_female
    from {{ five_year_totals() }}
    where variant = 'medium'
    group by all
),

-- Five years of births at a rate of tfr x share / 5, to the mean of the period's two stocks.
births as (
    select
        pattern.dataset,
        pattern.location_id,
        start_year,
        sum(share * population) / 2 as births_for_unit_tfr
    from {{ five_year_fertility_shares() }} as pattern
    inner join stocks using (dataset, location_id, age)
    where sex = 'female' and year in (start_year, end_year)
    group by all
),

entering as (
    select
        dataset,
        location_id,
        year as start_year,
        sex,
        least(age + 5, open_age) as age,
        sum(population) as population_start
    from stocks
    inner join {{ ref('int_migration_places') }} using (dataset, location_id)
    group by all
    union all
    select
        dataset,
        location_id,
        start_year,
        sexes.sex,
        0 as age,
        births_for_unit_tfr * tfr * if(sexes.sex = 'male', coalesce(males_per_female, 1.05), 1)
        / (1 + coalesce(males_per_female, 1.05)) as population_start
    from births
    inner join totals using (dataset, location_id, start_year)
    inner join {{ ref('int_migration_places') }} using (dataset, location_id)
    cross join (values ('female'), ('male')) as sexes (sex)
),

years_lived as (
    select
        dataset,
        location_id,
        start_year,
        sex,
        age // 5 * 5 as age,
        sum(person_years) as person_years
    from {{ scoped(ref('abridged_life_tables')) }}
    where sex <> 'both' and not is_projection
    group by all
),

surviving as (
    {{ survival_ratios('years_lived', 'dataset, location_id, start_year, sex', 5) }}
),

ends as (
    select
        *,
        year - 5 as start_year
    from stocks
)

select
    dataset,
    location_id,
    start_year,
    year as end_year,
    sex,
    age,
    population - population_start * survival as survival_ratio
from entering
inner join surviving using (dataset, location_id, start_year, sex, age)
inner join ends using (dataset, location_id, start_year, sex, age)
where population_start is not null
