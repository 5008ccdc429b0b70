with given as (
    select * from {{ ref('int_source_totals') }}
    where births is not null
),

infants as (
    select
        dataset,
        location_id,
        year,
        sex,
        {{ infant_ax('sex', 'deaths / greatest(exposure, 1e-9)') }} as ax,
        population_end
        + deaths * {{ lower_triangle_share('ax', 'population', 'population_end') }} as born
    from {{ scoped(ref('deaths')) }}
    inner join {{ ref('population') }} using (dataset, location_id, year, sex, age)
    inner join {{ ref('int_year_ends') }} using (dataset, location_id, year, sex, age)
    where age = 0
),

from_age_0 as (
    select
        dataset,
        location_id,
        year,
        sum(born) as born,
        sum(born) filter (where sex = 'female') / nullif(sum(born), 0) as share_of_girls
    from infants
    group by all
),

-- A release's rates come from the births that it states, so only others' are checked against them.
checked_places as (
    select * from {{ ref('locations') }}
    where not is_release
),

years_wanted as (
    select * from from_age_0
    anti join given using (dataset, location_id, year)
    union
    select * from from_age_0
    semi join checked_places using (dataset, location_id)
),

from_fertility as (
    select
        dataset,
        location_id,
        year,
        sum(fertility_rate * exposure) as borne
    from {{ scoped(ref('fertility')) }}
    semi join years_wanted using (dataset, location_id, year)
    inner join {{ ref('deaths') }} using (dataset, location_id, year, age)
    where sex = 'female'
    group by all
),

chosen as (
    select
        dataset,
        location_id,
        year,
        births as counted_births,
        coalesce(births, borne, born) as births,
        borne as births_from_rates,
        born as births_from_infants,
        case
            when births is not null then 'source'
            when borne is not null then 'fertility'
            else 'age_0'
        end as births_source,
        -- With no infants at all to go by, the usual 105 boys to 100 girls.
        coalesce(1 / (1 + sex_ratio_at_birth), share_of_girls, case when born = 0 then 1 / 2.05 end)
            as share_of_girls
    from {{ ref('int_source_totals') }}
    full join from_age_0 using (dataset, location_id, year)
    left join from_fertility using (dataset, location_id, year)
)

select
    * exclude (share_of_girls, births),
    round(births, 3) as births,
    round(births * share_of_girls, 3) as births_female,
    round(round(births, 3) - births_female, 3) as births_male,
    (1 - share_of_girls) / nullif(share_of_girls, 0) as sex_ratio_at_birth
from chosen
where births is not null
