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
anti join (
    select * from {{ ref('int_given_life_tables') }}
    where age = 0
) as given using (dataset, location_id, year, sex)
where mx is not null
