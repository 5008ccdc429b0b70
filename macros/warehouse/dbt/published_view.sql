{#
    A view that names no database, so that the published file can have any name. Old clients read
    it too, so it says `case` and never `if()`. An earlier release may have stored it as a table.
#}
{% materialization published_view, adapter='duckdb' %}
    {%- set existing = load_cached_relation(this) -%}
    {{ run_each(pre_hooks) }}
    {% call statement('main', auto_begin=false) %}
        {% if existing is not none and existing.is_table %}drop table {{ this }};{% endif %}
        create or replace view {{ this }} as (
            {{ compiled_code | replace('"' ~ this.database ~ '".', '') }}
        );
        {{ describe('view') }}
    {% endcall %}
    {{ run_each(post_hooks) }}
    {{ return({'relations': [this.incorporate(type='view')]}) }}
{% endmaterialization %}

{# Our materializations open no transaction, so all of a model's hooks run outside one. #}
{% macro run_each(hooks) %}
    {% for hook in hooks %}
        {% do run_query(render(hook.sql)) %}
    {% endfor %}
{% endmacro %}

{# Store the model's descriptions as database comments. #}
{% macro describe(kind) %}
    comment on {{ kind }} {{ this }} is {{ text_literal(model.description) }};
    {% for column in model.columns.values() %}
        comment on column {{ this }}."{{ column.name }}" is {{ text_literal(column.description) }};
    {% endfor %}
{% endmacro %}
