select
    dataset,
    location_id,
    year,
    {{ persons('population') }} as population,
    {{ persons('births') }} as births,
    {{ persons('deaths') }} as deaths,
    {{ persons('net_migration') }} as net_migration,
    tfr,
    sex_ratio_at_birth / 100 as sex_ratio_at_birth,
    e0
from {{ source('raw', 'un_indicators') }}
