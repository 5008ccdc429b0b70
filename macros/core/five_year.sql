{# What methods that fit five-year data read from `marts.source_series`. #}
{% macro five_year_population() -%}
(
    select
        dataset, location_id, start_year as year, sex, age, value as population, is_projection
    from {{ scoped(ref('source_series')) }}
    where measure = 'population' and age is not null
)
{%- endmacro %}

{% macro five_year_fertility_shares() -%}
(
    select dataset, location_id, start_year, end_year, age, value as share
    from {{ scoped(ref('source_series')) }}
    where measure = 'fertility_share'
)
{%- endmacro %}

{% macro five_year_totals() -%}
(
    select dataset, location_id, measure, variant, sex, start_year, end_year, value
    from {{ scoped(ref('source_series')) }}
    where age is null and end_year = start_year + 5
)
{%- endmacro %}
