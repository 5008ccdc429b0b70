select
    {{ place_columns() }},
    scenario,
    variant,
    year,
    sexes.sex,
    unnest(range(len(female)))::integer as age,
    unnest(if(sex = 'female', female, male)) as population
from {{ scoped(ref('int_scenario_years')) }}
cross join (values ('female'), ('male')) as sexes (sex)
inner join {{ ref('locations') }} using (dataset, location_id)
order by dataset, scenario, location_id, variant, year, sex, age
