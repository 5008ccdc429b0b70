select
    dataset,
    location_id,
    year,
    sex,
    age,
    age_span,
    {{ life_table_columns() }}
from {{ source('raw', 'hmd_life_tables') }}
-- The HMD prints dots for years without data.
where mx is not null
