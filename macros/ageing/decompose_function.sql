{# The stored function marts.decompose. It names no database, so the file can have any name. #}
{% macro create_decompose_function() -%}
create or replace macro marts.decompose(dataset_name, place, from_year, to_year) as table (
    with chosen as (
        select dataset, location_id, location_name, iso3
        from marts.locations
        where
            dataset = dataset_name
            and (
                iso3 = upper(cast(place as varchar))
                or lower(location_name) = lower(cast(place as varchar))
                or cast(location_id as varchar) = cast(place as varchar)
            )
    ),

    periods as (
        select
            dataset,
            location_id,
            cast(from_year as integer) as start_year,
            cast(to_year as integer) as end_year
        from chosen
    ),

    accounts as (
        select * from marts.ageing_components
        where
            dataset = dataset_name
            and year >= from_year and year < to_year
            and location_id in (select location_id from chosen)
    ),

    effects as (
        {{ das_gupta('accounts', 'periods', 'dataset, location_id') }}
    )

    select * from chosen inner join effects using (dataset, location_id)
    order by location_id, method desc
);

comment on macro table marts.decompose is
'The change in POADR and its drivers between 1 January of any two years, by both methods. The place is an ISO3 code, a name or a location_id. A place or period that the dataset lacks gives no rows.'
{%- endmacro %}
