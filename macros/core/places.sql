{# The columns that every mart about places starts with. #}
{% macro place_columns() -%}
dataset,
    location_id,
    location_name,
    iso3
{%- endmacro %}

{# What identifies a cell of the grid. #}
{% macro cell_key() -%}
dataset, location_id, year, sex, age
{%- endmacro %}

{# Whether the population of 1 January of `year` is projected; needs the columns of `locations`. #}
{% macro is_projected_stock() -%}
year >= first_projected_year
{%- endmacro %}

{#
    Rows for a gaps model: those of `places` that `rows` lacks, where others of their dataset are in
    it. By default, the places that the mart itself lacks.
#}
{% macro places_missing(mart, reason, where='true', places=none, rows=none) -%}
select
    dataset,
    location_id,
    '{{ mart }}' as mart,
    {{ text_literal(reason) }} as reason
from {{ scoped(places or ref('locations')) }}
left join (
    select distinct
        dataset,
        location_id,
        true as is_covered
    from {{ scoped(rows or ref(mart)) }}
    where {{ where }}
) using (dataset, location_id)
qualify is_covered is null and bool_or(is_covered) over (partition by dataset)
{%- endmacro %}

{# Whether a text from a setting or a file names a row of `locations`. #}
{% macro names_place(text, place) -%}
lower({{ text }}) in (
    lower({{ place }}.location_name),
    lower(coalesce({{ place }}.iso3, {{ place }}.location_name)),
    cast({{ place }}.location_id as varchar)
)
{%- endmacro %}
