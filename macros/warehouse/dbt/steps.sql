{#
    Tables and views that are only steps on the way. dbt's own `table` and `view` build under
    another name, swap it in and commit, so that readers never miss them. Nobody reads a step while
    it is made, and one statement takes far less time. Python models keep dbt's own `table`.
#}
{% materialization step_table, adapter='duckdb' %}
    {{ run_each(pre_hooks) }}
    {% call statement('main', auto_begin=false) %}
        create or replace table {{ this }} as {{ compiled_code }}
    {% endcall %}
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
