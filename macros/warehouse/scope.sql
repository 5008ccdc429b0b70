{#
    A condition that keeps the datasets for which this build recomputes the model's subject. The
    variable holds the rows of meta.scope, and spares a query at each use. Plain dbt has none.
#}
{% macro in_scope() -%}
    {%- set scope = var('scope', []) if execute else [] -%}
    {%- if scope | length == 0 -%}
        true
    {%- else -%}
        dataset in (
            {%- for row in scope if row[0] == model.fqn[1] -%}
                {{ text_literal(row[1]) }}{{ ', ' if not loop.last }}
            {%- else -%}
                ''
            {%- endfor -%}
        )
    {%- endif -%}
{%- endmacro %}

{# The rows of a relation about places that this model is to compute now. See `by_dataset`. #}
{% macro scoped(relation) -%}
(
    select * from {{ relation }}
    where
        {{ in_scope() }}
        and (
            getvariable('batch_dataset') is null
            or (
                dataset = getvariable('batch_dataset')
                and location_id between getvariable('batch_first') and getvariable('batch_last')
            )
        )
)
{%- endmacro %}

{% macro text_literal(text) -%}
    '{{ text | string | trim | replace("'", "''") }}'
{%- endmacro %}
