with rows_given as (
    {% for table in ('hmd_tables', 'hmd_life_tables', 'hmd_grouped_tables') %}
    select * from {{ source('raw', table) }}
    {{ 'union all by name' if not loop.last }}
    {% endfor %}
)

select
    dataset,
    location_id,
    min(location_name) as location_name,
    min(iso3) as iso3,
    coalesce(min(age) filter (where age_span is null), 100) as open_age,
    max(case when measure = 'population' then year - 1 else year end) as last_observed_year
from rows_given
group by dataset, location_id
