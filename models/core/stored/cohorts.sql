with triangles as (
    select
        {{ cell_key() }},
        value as counted_lower_deaths
    from {{ scoped(ref('int_table_series')) }}
    where measure = 'lower_deaths'
),

by_age_at_death as (
    select
        {{ cell_key() }},
        population,
        population_end,
        territorial_change,
        deaths,
        case
            when age = 0 then {{ infant_ax('sex', 'deaths / greatest(exposure, 1e-9)') }}
            else 0.5
        end as ax,
        {{ lower_triangle_share('ax', 'population', 'population_end') }} as lower_share,
        least(coalesce(counted_lower_deaths, round(deaths * lower_share, 3)), deaths)
            as lower_deaths,
        died.is_graduated or stocks.is_graduated as is_graduated
    from {{ scoped(ref('deaths')) }} as died
    inner join {{ scoped(ref('population')) }} as stocks
        using (dataset, location_id, year, sex, age)
    inner join {{ scoped(ref('int_year_ends')) }} using (dataset, location_id, year, sex, age)
    left join triangles using (dataset, location_id, year, sex, age)
),

one_year_younger as (
    select
        *,
        lag(population) over ages as entering,
        lag(deaths - lower_deaths, 1, 0) over ages as earlier_deaths
    from by_age_at_death
    window ages as (partition by dataset, location_id, year, sex order by age)
),

-- The open group keeps its own members, and all of its own deaths.
by_cohort as (
    select
        {{ cell_key() }},
        case
            when age = 0 and sex = 'both' then births
            when age = 0 then if(sex = 'female', births_female, births_male)
            when age = open_age then entering + population
            else entering
        end as population_start,
        earlier_deaths + if(age = open_age, deaths, lower_deaths) as deaths,
        population_end,
        territorial_change,
        one_year_younger.is_graduated
    from one_year_younger
    inner join {{ scoped(ref('int_births')) }} using (dataset, location_id, year)
    inner join {{ ref('locations') }} using (dataset, location_id)
)

select
    {{ cell_key() }},
    {{ stored_count('population_start') }} as population_start,
    {{ stored_count('deaths') }} as deaths,
    {{ stored_count('population_end') }} as population_end,
    territorial_change,
    is_graduated
from by_cohort
