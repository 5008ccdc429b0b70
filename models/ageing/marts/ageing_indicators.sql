with stocks as (
    select * from {{ scoped(ref('population')) }}
),

thresholds as (
    select * from {{ scoped(ref('int_thresholds')) }}
),

structure as (
    {{ age_structure('stocks', 'thresholds', 'dataset, location_id, year') }}
)

select
    {{ place_columns() }},
    year,
    poat,
    structure.* exclude (dataset, location_id, year),
    life_table_year,
    {{ is_projected_stock() }} as is_projection,
    is_graduated
from structure
full join thresholds using (dataset, location_id, year)
inner join {{ ref('locations') }} using (dataset, location_id)
order by dataset, location_id, year
