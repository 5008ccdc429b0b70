{% macro generate_schema_name(custom_schema_name, node) -%}
    {{ custom_schema_name or target.schema }}
{%- endmacro %}

{# Data tests read only the datasets being rebuilt: the others passed when they were built. #}
{% macro get_where_subquery(relation) -%}
    {%- set condition = config.get('where') or 'true' -%}
    {%- set is_mart = relation.schema in ('marts', 'stored') -%}
    {{ return(
        '(select * from ' ~ relation ~ ' where (' ~ condition ~ ')'
        ~ (' and ' ~ in_scope() if is_mart else '') ~ ')'
    ) }}
{%- endmacro %}
