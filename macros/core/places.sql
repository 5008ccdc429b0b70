{# The columns that every mart about places starts with. #}
{% macro place_columns() -%}
dataset,
    location_id,
    location_name,
    iso3
{%- endmacro %}

{#
    Whether the population of 1 January of `year` is projected; needs the columns of `locations`.
    It follows from the last observed year, but the UN files it with the projection.
#}
{% macro is_projected_stock() -%}
year > last_observed_year + case when source = 'un_csv' then 0 else 1 end
{%- endmacro %}
