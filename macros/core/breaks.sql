{# One row for each entry of [breaks]. An ignored year has no kind. #}
{% macro breaks_in_settings() -%}
(
    select
        setting,
        entry ->> 'place' as place,
        entry ->> 'dataset' as in_dataset,
        (entry ->> 'year')::integer as first_year,
        coalesce((entry ->> 'last_year')::integer, first_year) as last_year,
        entry ->> 'kind' as kind,
        entry ->> 'explanation' as explanation
    from (
        {% for key in ('declared', 'ignored') %}
        select
            'breaks.{{ key }}' as setting,
            unnest(json_extract({{ setting('breaks.' ~ key, 'json') }}, '$[*]')) as entry
        {{ 'union all' if not loop.last }}
        {% endfor %}
    )
)
{%- endmacro %}

{# A misspelt place, or a year without data, would otherwise be a setting that does nothing. #}
{% test declared_breaks_apply(model, locations) %}
select
    setting || ' names ' || place || coalesce(' in ' || in_dataset, '') || ', ' || first_year
    || ': no dataset has that place with estimates for that year.' as message
from {{ breaks_in_settings() }} as named
where not exists (
    from {{ locations }} as places
    where
        {{ names_place('named.place', 'places') }}
        and coalesce(in_dataset, dataset) = dataset
        and named.last_year >= coalesce(places.first_year, 0)
        and named.first_year <= places.last_observed_year + 1
)
{% endtest %}

{#
    The people of a place's steps are those whom its cohort accounts keep out of migration. A step
    between two mid-years is shared by two years, and no share can leave a cohort below zero.
#}
{% test steps_match_accounts(model, cohorts) %}
with steps as (
    select dataset, location_id, sum(persons) as persons, sum(abs(persons)) as size
    from {{ model }}
    where kind in ('territory', 'recount') and {{ in_scope() }}
    group by all
),

accounts as (
    select dataset, location_id, sum(territorial_change) as moved
    from {{ cohorts }}
    where territorial_change <> 0 and {{ in_scope() }}
    group by all
)

select * from accounts
left join steps using (dataset, location_id)
where (abs(persons - moved) < 5 + 0.01 * size) is not true
{% endtest %}
