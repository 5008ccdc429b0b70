with observed as (
    select distinct
        dataset,
        location_id
    from {{ ref('migration_observed_profiles') }}
)

select
    dataset,
    location_id,
    case
        when observed.location_id is not null then 'observed'
        when not is_modelled then 'residual'
        else 'default'
    end as schedule
from {{ scoped(ref('migration_paths')) }}
left join observed using (dataset, location_id)
