with both_sexes as (
    select
        dataset,
        location_id,
        year as life_table_year,
        age,
        ex
    from {{ scoped(ref('life_tables')) }}
    where sex = 'both'
),

by_table as (
    {{ prospective_thresholds('both_sexes', 'dataset, location_id, life_table_year') }}
),

-- In order of preference: the table that a setting names, the year's own, and the year before's.
-- The last is for the 1 January that closes a series.
candidates as (
    select
        dataset,
        location_id,
        year,
        unnest([
            cast(json_extract(
                {{ setting('ageing.life_table_year', 'json') }}, '$."' || year || '"'
            ) as integer),
            year,
            case when year <= last_year then year - 1 end
        ]) as life_table_year,
        unnest([1, 2, 3]) as preference
    from {{ scoped(ref('annual_totals')) }}
    inner join {{ ref('locations') }} using (dataset, location_id)
)

select * exclude (preference)
from candidates
inner join by_table using (dataset, location_id, life_table_year)
qualify preference = min(preference) over (partition by dataset, location_id, year)
