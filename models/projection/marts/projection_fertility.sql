with rates as (
    select
        dataset,
        location_id,
        year,
        sum(fertility_rate) as tfr
    from {{ ref('fertility') }}
    group by all
),

offered as (
    select
        dataset as fertility_dataset,
        location_id,
        year,
        rates.tfr,
        sex_ratio_at_birth,
        last_observed_year as vintage,
        is_release as is_wpp
    from rates
    inner join {{ ref('annual_totals') }} using (dataset, location_id, year)
    inner join {{ ref('locations') }} using (dataset, location_id)
    where sex_ratio_at_birth is not null
),

offers as (
    select distinct
        fertility_dataset,
        location_id,
        vintage,
        is_wpp
    from offered
),

-- A release with fertility of its own never borrows: its rows must not depend on other releases.
chosen as (
    select
        {{ place_columns() }},
        fertility_dataset
    from {{ scoped(ref('locations')) }}
    inner join offers using (location_id)
    where
        fertility_dataset = dataset
        or (
            is_wpp
            and first_year is not null
            and dataset not in (
                select releases.fertility_dataset from offers as releases
                where releases.is_wpp
            )
        )
    qualify
        row_number() over (
            partition by dataset, location_id
            order by fertility_dataset = dataset desc, vintage desc, fertility_dataset desc
        ) = 1
)

select
    {{ place_columns() }},
    year,
    tfr,
    sex_ratio_at_birth,
    fertility_dataset,
    year > vintage as is_projection
from chosen
inner join offered using (fertility_dataset, location_id)
order by dataset, location_id, year
