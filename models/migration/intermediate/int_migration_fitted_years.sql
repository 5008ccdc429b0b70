select
    *,
    net_migration / population as net_rate,
    counterflow + abs(net_rate) / 2 as m,
    {{ receiving_or_sending('net_migration') }} as direction
from {{ ref('int_migration_years') }}
inner join {{ ref('int_migration_fits') }} using (dataset, location_id)
where year >= start_year and year < end_year and not is_projection
