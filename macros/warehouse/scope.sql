{#
    A condition that keeps the datasets for which this build recomputes the model's subject. A
    variable holds them, as meta.scope does, and spares a query at each use. Plain dbt has none.
#}
{% macro in_scope() -%}
    {%- set listed = env_var('AGEWISE_SCOPE_' ~ model.fqn[1] | upper, '') if execute else '' -%}
    {%- if listed -%}
        dataset in (
            {%- for name in fromjson(listed) -%}
                {{ text_literal(name) }}{{ ', ' if not loop.last }}
            {%- endfor -%}
        )
    {%- else -%}
        true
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
