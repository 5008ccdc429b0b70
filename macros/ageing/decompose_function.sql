{# The stored function marts.decompose. It names no database, so the file can have any name. #}
{% macro create_decompose_function() -%}
create or replace macro marts.decompose(dataset_name, place, from_year, to_year) as table (
    with accounts as (
        select * from stored.ageing_years
        where
            dataset = dataset_name
            and year >= from_year and year < to_year
            and (
                iso3 = upper(cast(place as varchar))
                or lower(location_name) = lower(cast(place as varchar))
                or location_id = try_cast(place as integer)
            )
    )

    select * from (
        {{ das_gupta(
            'accounts',
            '(select cast(from_year as integer) as start_year, cast(to_year as integer) as end_year)',
            'dataset, location_id, location_name, iso3',
            is_one_period=true
        ) }}
    )
    order by location_id, method desc
);

comment on macro table marts.decompose is
'The change in POADR and its drivers between 1 January of any two years, by both methods. The place is an ISO3 code, a name or a location_id. A place or period that the dataset lacks gives no rows.'
{%- endmacro %}
