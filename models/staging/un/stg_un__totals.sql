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
    e0,
    {{ persons('population_mid_year') }} as population_mid_year,
    e0_female,
    e0_male,
    {{ persons('deaths_female') }} as deaths_female,
    {{ persons('deaths_male') }} as deaths_male
from {{ source('raw', 'un_indicators') }}
