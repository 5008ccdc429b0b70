{#
    Tables and views that are only steps on the way. dbt's own `table` and `view` build under
    another name, swap it in and commit, so that readers never miss them. Nobody reads a step while
    it is made, and one statement takes far less time.
#}
{% materialization step_table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {{ run_each(pre_hooks) }}
    {% if model.language == 'python' %}
        {% do run_query('drop table if exists ' ~ this) %}
        {% call statement('main', language='python', auto_begin=false) -%}
            {{- create_table_as(false, this, compiled_code, 'python') }}
        {%- endcall %}
    {% else %}
        {% call statement('main', auto_begin=false) %}
            create or replace table {{ this }} as {{ compiled_code }}
        {% endcall %}
    {% endif %}
    {{ run_each(post_hooks) }}
    {{ return({'relations': [this.incorporate(type='table')]}) }}
{% endmaterialization %}

{% materialization step_view, adapter='duckdb' %}
    {{ run_each(pre_hooks) }}
    {% call statement('main', auto_begin=false) %}
        create or replace view {{ this }} as {{ compiled_code }}
    {% endcall %}
    {{ run_each(post_hooks) }}
    {{ return({'relations': [this.incorporate(type='view')]}) }}
{% endmaterialization %}
