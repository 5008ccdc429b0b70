select
    dataset,
    location_id,
    'ageing_decomposition' as mart,
    'It needs population, deaths and a threshold below the open age, in consecutive years.'
        as reason
from {{ scoped(ref('locations')) }}
left join (
    select distinct
        dataset,
        location_id,
        true as is_covered
    from {{ scoped(ref('ageing_decomposition')) }}
) using (dataset, location_id)
qualify is_covered is null and bool_or(is_covered) over (partition by dataset)
