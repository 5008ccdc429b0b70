with complete_places as (
    select * from {{ ref('int_places') }}
    where is_complete
),

un_cells as (
    select
        {{ cell_key() }},
        deaths,
        (population + population_end) / 2 as exposure,
        false as is_graduated
    from {{ scoped(ref('stg_un__deaths')) }}
    semi join complete_places using (dataset, location_id)
    left join {{ scoped(ref('population')) }} using (dataset, location_id, year, sex, age)
    left join {{ scoped(ref('int_year_ends')) }} using (dataset, location_id, year, sex, age)
),

tiny_years as (
    select
        dataset,
        location_id,
        year
    from {{ scoped(ref('stg_un__totals')) }}
    where deaths < 100
),

tiny_rates as (
    select * from {{ scoped(ref('stg_un__life_tables')) }}
    semi join tiny_years using (dataset, location_id, year)
),

-- The UN rounds to whole persons, which leaves the smallest countries with no deaths at all.
-- Their rates say what each cell was before rounding.
un as (
    select
        un_cells.* replace (
            case
                when mx * exposure is null then deaths
                else least(greatest(mx * exposure, deaths - 0.5), deaths + 0.5)
            end as deaths
        )
    from un_cells
    left join tiny_rates using (dataset, location_id, year, sex, age)
),

all_deaths as (
    select * from un
    union all by name
    select
        {{ cell_key() }},
        exposure,
        mx * exposure * deaths_scale as deaths,
        has_graduated_rates or has_graduated_population as is_graduated
    from {{ scoped(ref('int_release_grid')) }}
    where sex <> 'both'
    union all by name
    select
        {{ cell_key() }},
        deaths,
        exposure,
        is_graduated
    from {{ scoped(ref('int_observed_series')) }}
)

select
    {{ cell_key() }},
    {{ stored_count('deaths') }} as deaths,
    {{ stored_count('exposure') }} as exposure,
    is_graduated
from all_deaths
where deaths is not null
order by location_id, sex, year, age
