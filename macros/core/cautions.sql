{#
    Rows for a subject's `<subject>_cautions` model, one for each place and each of `marts`. `rows`
    is a relation with the place's key, the column `year` and whatever `where` and `explanation`
    read. `explanation` is SQL, and may use aggregates over the place's rows.
#}
{% macro caution(marts, reason, explanation, rows, where='true', year='year') -%}
select
    dataset,
    location_id,
    unnest({{ [marts] if marts is string else marts | list }}) as mart,
    {{ text_literal(reason) }} as reason,
    min({{ year }})::integer as first_year,
    max({{ year }})::integer as last_year,
    {{ explanation }} as explanation
from {{ rows }}
where {{ where }}
group by dataset, location_id
{%- endmacro %}

{# Every subject has a table of cautions, so that one view can read them whichever are built. #}
{% macro caution_tables() -%}
    {%- set subjects = ['core'] -%}
    {%- for node in (graph.nodes.values() if execute else []) -%}
        {%- if node.schema == 'marts' and node.resource_type == 'model' -%}
            {%- do subjects.append(node.fqn[1]) -%}
        {%- endif -%}
    {%- endfor -%}
    {%- for subject in subjects | unique | sort if subject != 'core' %}
        {%- do run_query(
            'create table if not exists stored.' ~ subject
            ~ '_cautions as from stored.core_cautions limit 0'
        ) if flags.WHICH in ('build', 'run') %}
    union all by name
    select * from stored.{{ subject }}_cautions
    {%- endfor -%}
{%- endmacro %}
