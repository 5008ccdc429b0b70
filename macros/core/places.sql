{# The columns that every mart about places starts with. #}
{% macro place_columns() -%}
dataset,
    location_id,
    location_name,
    iso3
{%- endmacro %}

{#
    Whether a row of `locations` is a population with its own data, and not a source's sum of
    places. The HMD's parts of countries are, so they are modelled as countries are.
#}
{% macro is_own_population(source='source') -%}
(is_country or {{ source }} = 'hmd')
{%- endmacro %}

{#
    Whether the population of 1 January of `year` is projected; needs the columns of `locations`.
    It follows from the last observed year, but the UN files it with the projection.
#}
{% macro is_projected_stock() -%}
year > last_observed_year + case when source = 'un_csv' then 0 else 1 end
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
