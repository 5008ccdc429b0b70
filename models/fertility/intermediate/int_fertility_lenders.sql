with offers as (
    select * from {{ ref('int_fertility_offers') }}
),

places as (
    select
        dataset,
        location_id,
        least(last_observed_year, last_year - 1) as latest_year,
        -- A release with fertility of its own never borrows: its rows must not depend on others.
        first_year is not null
        and dataset not in (
            select offers.fertility_dataset from offers
            where offers.is_release
        ) as may_borrow
    from {{ scoped(ref('locations')) }}
),

candidates as (
    select
        dataset,
        location_id,
        fertility_dataset,
        vintage,
        coalesce(bool_or(year between latest_year - 4 and latest_year), false) as is_recent
    from places
    inner join offers using (location_id)
    where fertility_dataset = dataset or (may_borrow and is_release)
    group by all
)

select * exclude (vintage)
from candidates
qualify
    row_number() over (
        partition by dataset, location_id
        order by
            is_recent desc, fertility_dataset = dataset desc, vintage desc, fertility_dataset desc
    ) = 1
