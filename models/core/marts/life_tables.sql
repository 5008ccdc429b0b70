{{ config(materialized='published_view') }}

with given as (
    {% for table in ('un_life_tables', 'hmd_life_tables') %}
    select
        {{ place_columns() }},
        year,
        sex,
        age,
        {{ life_table_columns() }},
        year > last_observed_year as is_projection,
        false as is_graduated,
        false as is_smoothed,
        true as is_from_source
    from (
        select {{ cell_key() }}, {{ life_table_columns() }}
        from {{ source('raw', table) }}
        {{ 'where mx is not null' if loop.last }}
    ) as cells
    inner join {{ ref('locations') }} using (dataset, location_id)
    {{ 'union all' if not loop.last }}
    {% endfor %}
),

-- Places are joined before the lists are opened, so that a filter on one opens only its own.
computed as (
    {% for table in ('release_life_tables', 'computed_life_tables') %}
    select
        {{ place_columns() }},
        year,
        sex,
        open_age,
        year > last_observed_year as is_projection,
        tables.is_graduated,
        {% if loop.first %}
        false as is_smoothed,
        unnest(range(101))::integer as age,
        unnest(mx)::double as mx,
        unnest(lx)::double as lx,
        unnest(ex) / 1e4 as ex
        {% else %}
        is_smoothed,
        age,
        mx,
        lx,
        ex
        {% endif %}
    from {{ ref(table) }} as tables
    inner join {{ ref('locations') }} using (dataset, location_id)
    {{ 'union all' if loop.first }}
    {% endfor %}
),

timed as (
    select
        *,
        case when age < open_age then 1 end as age_span,
        case when age < open_age then {{ single_age_ax() }} else 1 / mx end as ax
    from computed
)

select * from given
union all
select
    {{ place_columns() }},
    year,
    sex,
    age,
    {{ life_table_from_survivors() }},
    is_projection,
    is_graduated,
    is_smoothed,
    false as is_from_source
from timed
