select
    dataset,
    location_id,
    year,
    sex,
    age,
    age_span,
    mx,
    qx,
    ax,
    lx,
    dx,
    person_years,
    ex
from {{ source('raw', 'un_life_tables') }}
