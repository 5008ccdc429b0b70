{#
    dbt's own table and view build under another name, swap it in and commit. Nobody reads a step
    while it is made, so one statement will do.
#}
{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% if model.language == 'python' %}
        {% do run_query('drop table if exists ' ~ this) %}
        {% call statement('main', language='python', auto_begin=false) -%}
            {{- py_write_table(temporary=false, relation=this, compiled_code=compiled_code) }}
        {%- endcall %}
    {% else %}
        {% call statement('main', auto_begin=false) %}
            create or replace table {{ this }} as {{ compiled_code }}
        {% endcall %}
    {% endif %}
    {{ return({'relations': [this.incorporate(type='table')]}) }}
{% endmaterialization %}

{% materialization view, adapter='duckdb' %}
    {% call statement('main', auto_begin=false) %}
        create or replace view {{ this }} as {{ compiled_code }}
    {% endcall %}
    {{ return({'relations': [this.incorporate(type='view')]}) }}
{% endmaterialization %}
