with places as (
    select * from {{ ref('int_places') }}
),

in_settings as (
    select
        dataset,
        location_id,
        unnest(range(named.first_year, named.last_year + 1))::integer as year,
        kind,
        if(kind is null, 'ignored', 'declared') as basis,
        explanation
    from places
    inner join {{ breaks_in_settings() }} as named on {{ names_place('named.place', 'places') }}
    where coalesce(in_dataset, dataset) = dataset
)

select * from in_settings
qualify
    row_number() over (
        partition by dataset, location_id, year, kind order by explanation
    ) = 1
