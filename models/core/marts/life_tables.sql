{{ config(materialized='published_view') }}

with given as (
    {% for table in ('un_life_tables', 'hmd_life_tables') %}
    select
        {{ cell_key() }},
        {{ life_table_columns() }},
        false as is_graduated,
        false as is_smoothed,
        true as is_from_source
    from {{ source('raw', table) }}
    {{ 'union all' if not loop.last else 'where mx is not null' }}
    {% endfor %}
),

all_tables as (
    select * from given
    union all by name
    select
        *,
        false as is_from_source
    from {{ ref('computed_life_tables') }}
)

select
    {{ place_columns() }},
    year,
    sex,
    age,
    {{ life_table_columns() }},
    year > last_observed_year as is_projection,
    all_tables.is_graduated,
    is_smoothed,
    is_from_source
from all_tables
inner join {{ ref('locations') }} using (dataset, location_id)
