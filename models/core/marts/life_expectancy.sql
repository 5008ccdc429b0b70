with tables as (
    select * from {{ scoped(ref('life_tables')) }}
    where age in (0, 65)
),

by_sex as (
    select
        dataset,
        location_id,
        year,
        sex,
        sum(deaths) as deaths,
        sum(exposure) as exposure
    from {{ scoped(ref('deaths')) }}
    group by all
),

sizes as (
    select
        dataset,
        location_id,
        year,
        sum(exposure) as people,
        sum(deaths) as all_deaths
    from by_sex
    group by all
)

select
    {{ place_columns() }},
    year,
    sex,
    age,
    ex,
    case when error is not null then greatest(ex - 1.959964 * error, 0) end as lower_95,
    ex + 1.959964 * error as upper_95,
    coalesce(people < 5000 or (error is not null and coalesce(deaths, all_deaths) < 10), false)
        as is_small,
    is_projection,
    is_graduated
from tables
left join {{ ref('int_sampling_errors') }} using (dataset, location_id, year, sex, age)
left join by_sex using (dataset, location_id, year, sex)
left join sizes using (dataset, location_id, year)
order by dataset, location_id, year, sex, age
