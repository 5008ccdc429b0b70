select
    dataset,
    location_id,
    year,
    sex,
    age,
    age_span,
    {{ life_table_columns() }}
from {{ source('raw', 'un_life_tables') }}
