{# Each key of a setting by place is the ISO3 code, name or id of a place in the warehouse. #}
{% test settings_name_places(model, locations, section) %}
with named as (
    select
        key as setting,
        unnest(json_keys(value)) as place
    from meta.settings
    where starts_with(key, '{{ section }}.')
)

select *
from named
where not exists (
    select 1 from {{ locations }}
    where lower(place) in (lower(iso3), lower(location_name), location_id::varchar)
)
{% endtest %}
