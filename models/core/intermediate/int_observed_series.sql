with incomplete_places as (
    select * from {{ ref('int_places') }}
    where is_complete is not true
),

graduated_years as (
    select * from {{ ref('int_release_series') }}
    where mx is not null
),

single_age_mortality as (
    select
        * exclude (deaths),
        'deaths' as measure,
        deaths as value
    from {{ scoped(ref('stg_un__deaths')) }}
    union all by name
    select
        {{ cell_key() }},
        'table_mx' as measure,
        mx as value
    from {{ ref('int_given_life_tables') }}
    where sex <> 'both'
),

own_mortality as (
    select * from single_age_mortality
    semi join incomplete_places using (dataset, location_id)
    anti join graduated_years using (dataset, location_id, year)
),

all_values as (
    select * from own_mortality
    union all by name
    select
        {{ cell_key() }},
        'exposure' as measure,
        exposure as value
    from {{ ref('int_release_grid') }}
    where exposure is not null and mx is null
    union all by name
    select * from {{ ref('int_national_series') }}
    union all by name
    select
        {{ cell_key() }},
        measure,
        value
    from {{ ref('int_count_breaks') }}
    where measure is not null
),

given as (
    select
        {{ cell_key() }},
        {% for measure in (
            'population', 'population_before_change', 'exposure', 'deaths', 'lower_deaths', 'mx',
            'table_mx', 'exposure_step'
        ) %}
        max(value) filter (where measure = '{{ measure }}') as {{ measure }},
        {% endfor %}
        coalesce(bool_or(is_graduated), false) as is_graduated,
        coalesce(bool_or(is_derived) filter (where measure = 'population'), false) as is_derived,
        bool_or(measure = 'deaths') as has_counted_deaths
    from all_values
    group by all
),

year_ends as (
    select
        dataset,
        location_id,
        year - 1 as year,
        sex,
        age,
        coalesce(population_before_change, population) as population_end
    from given
),

exposed as (
    select
        given.* exclude (exposure, mx, table_mx),
        exposure is not null as has_own_exposure,
        coalesce(exposure, deaths / nullif(mx, 0), (population + population_end) / 2) as exposure,
        coalesce(mx, table_mx) as mx
    from given
    left join year_ends using (dataset, location_id, year, sex, age)
)

-- In a year with rates, an age without one is an age at which nobody lived or died.
select
    * replace (
        coalesce(deaths, case when count(mx) over years > 0 then coalesce(mx, 0) * exposure end)
            as deaths
    )
from exposed
window years as (partition by dataset, location_id, year)
-- Later models read a few places at a time, and would otherwise scan all rows for each batch.
order by dataset, location_id, sex, year, age
