with covered as (
    select distinct
        dataset,
        location_id,
        true as is_covered
    from {{ ref('int_migration_years') }}
)

select
    dataset,
    location_id,
    'migration_by_age' as mart,
    'It needs a population and net migration, given or as a residual, for the same year.' as reason
from {{ ref('int_migration_places') }}
left join covered using (dataset, location_id)
qualify is_covered is null and bool_or(is_covered) over (partition by dataset)
