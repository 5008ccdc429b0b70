with candidates as (
    select
        dataset,
        location_id,
        places.location_name,
        year,
        coalesce(
            lower({{ setting('ageing.standard_place', 'varchar') }})
            in (lower(places.iso3), lower(places.location_name)),
            false
        ) as is_named,
        abs(year - {{ setting('ageing.standard_year', 'integer') }}) as years_off,
        oadr
    from {{ scoped(ref('ageing_indicators')) }}
    inner join {{ ref('locations') }} as places using (dataset, location_id)
    where population > 0
    qualify
        row_number() over (
            partition by dataset
            order by is_named desc, is_country desc, years_off asc, oadr asc, location_id asc
        ) = 1
)

select
    dataset,
    candidates.location_name as standard_place,
    year as standard_year,
    age,
    sum(population) / sum(sum(population)) over (partition by dataset) as share
from {{ ref('population') }}
inner join candidates using (dataset, location_id, year)
group by dataset, standard_place, standard_year, age
