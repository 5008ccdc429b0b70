{#
    Replace a mart's rows for the datasets being rebuilt, and keep all others.

    With `meta: {batched: true}` the query runs once for each batch of places, which `scoped`
    narrows its inputs to. Memory then stays flat however many places there are. There is no
    transaction, as a build works on a draft that is thrown away if anything fails.
#}
{% materialization by_dataset, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {%- set target_relation = this.incorporate(type='table') -%}
    {%- set condition = in_scope() -%}
    {%- set query = compiled_code -%}

    {{ run_each(pre_hooks) }}
    {% if model.language == 'python' %}
        {%- set result = api.Relation.create('work', 'main', this.identifier ~ '__result') -%}
        {% do run_query('drop table if exists ' ~ result) %}
        {% call statement('python', language='python', auto_begin=false) -%}
            {{- create_table_as(false, result, compiled_code, 'python') }}
        {%- endcall %}
        {%- set query = 'select * from ' ~ result -%}
    {% endif %}

    {%- set keeps_rows = load_cached_relation(this) is not none
        and run_query('from ' ~ this ~ ' where not (' ~ condition ~ ') limit 1') | length > 0 -%}
    {%- set rows = 'select * from (' ~ query ~ '\n) where ' ~ condition -%}

    {% call statement('main', auto_begin=false) %}
        {% if keeps_rows %}
            delete from {{ this }} where {{ condition }};
        {% else %}
            create or replace table {{ this }} as {{ rows }} limit 0;
        {% endif %}
        {{ describe('table') }}
        {% for batch in place_batches(condition) %}
            set variable batch_dataset = {{ text_literal(batch[0]) }};
            set variable batch_first = {{ batch[1] }};
            set variable batch_last = {{ batch[2] }};
            insert into {{ this }} {{ rows }};
        {% endfor %}
        {% if not config.meta_get('batched') %}
            insert into {{ this }} {{ rows }};
        {% endif %}
        {% if model.language == 'python' %}
            drop table {{ result }};
        {% endif %}
    {% endcall %}

    {{ run_each(post_hooks) }}
    {{ return({'relations': [target_relation]}) }}
{% endmaterialization %}

{% macro place_batches(condition) %}
    {% if not config.meta_get('batched') %}{{ return([]) }}{% endif %}
    {% set query %}
        select dataset, min(location_id), max(location_id)
        from (
            select
                dataset,
                location_id,
                (row_number() over (partition by dataset order by location_id) - 1) // 48 as batch
            from marts.locations
            where {{ condition }}
        )
        group by dataset, batch
        order by dataset, batch
    {% endset %}
    {{ return(run_query(query).rows) }}
{% endmacro %}
