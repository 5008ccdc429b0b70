with given as (
    select * from {{ ref('int_given_life_tables') }}
    where age = 0
)

select
    dataset,
    location_id,
    year,
    sex,
    has_graduated_rates as is_graduated,
    mx::float[] as mx,
    lx,
    ex
from {{ ref('int_release_series') }}
anti join given using (dataset, location_id, year, sex)
where mx is not null
