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
),

flags as (
    select distinct
        dataset,
        location_id,
        -- Counts of any day but 1 January and mid-year are moved on to the next 1 January.
        case
            when measure = 'population' and year_fraction > 0 and abs(year_fraction - 0.5) >= 0.01
                then year + 1
            else year
        end as year,
        if(measure in ('population', 'exposure'), 'recount', 'definition') as kind,
        replace(measure, '_', ' ') as series
    from {{ ref('stg_tidy__break_flags') }}
    semi join places using (dataset, location_id)
),

flagged as (
    select
        dataset,
        location_id,
        year,
        kind,
        'flagged' as basis,
        'The file flags a break in the series of '
        || string_agg(series, ' and ' order by series) filter (where kind = 'definition')
        || '.' as explanation
    from flags
    group by dataset, location_id, year, kind
),

all_breaks as (
    select * from in_settings
    union all by name
    select * from flagged
)

select * from all_breaks
qualify
    row_number() over (
        partition by dataset, location_id, year, kind order by basis, explanation
    ) = 1
