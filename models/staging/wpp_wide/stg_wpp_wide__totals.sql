select
    dataset,
    location_id,
    indicator,
    variant,
    sex,
    start_year,
    end_year,
    case
        when indicator in ('population', 'births', 'deaths', 'net_migration')
            then {{ persons('value') }}
        else value
    end as value,
    is_projection,
    is_mid_year
from {{ source('raw', 'wpp_tables') }}
where age is null
