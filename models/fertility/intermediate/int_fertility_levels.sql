with borrowers as (
    select * from {{ ref('int_fertility_lenders') }}
    where fertility_dataset <> dataset
),

women as (
    select
        dataset,
        location_id,
        year,
        age,
        fertility_dataset,
        exposure
    from {{ scoped(ref('deaths')) }}
    inner join borrowers using (dataset, location_id)
    where sex = 'female'
),

lent as (
    select
        dataset as fertility_dataset,
        location_id,
        year,
        age,
        fertility_rate
    from {{ ref('fertility') }}
),

implied as (
    select
        dataset,
        location_id,
        year,
        sum(fertility_rate * exposure) as implied_births
    from women
    inner join lent using (fertility_dataset, location_id, year, age)
    group by all
    having count(exposure) = count(*) and implied_births > 0
)

select
    dataset,
    location_id,
    year,
    births / implied_births as level_factor
from implied
inner join {{ scoped(ref('annual_totals')) }} using (dataset, location_id, year)
where births is not null
