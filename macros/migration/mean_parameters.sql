{# Whether projected years follow the paper: the mean of m, and of each peak. #}
{% macro uses_mean_parameters() -%}
(
    {{ setting('migration.projection_rule', 'varchar') }} = 'mean_parameters'
    or {{ setting('migration.weigh_peaks_by_flow', 'boolean') }}
)
{%- endmacro %}

{# Aggregates that average m and both peaks. The weights are kept, so that means can be nested. #}
{% macro mean_parameters() -%}
avg(m) as m,
        {% for flow in ('immigration', 'emigration') %}
        sum(mu_{{ flow }} * {{ flow }}_weight) / sum({{ flow }}_weight) as mu_{{ flow }},
        avg({{ flow }}_weight) as {{ flow }}_weight{{ ',' if not loop.last }}
        {% endfor %}
{%- endmacro %}

{# The rate of one flow as a weight for its peak, so never quite zero. #}
{% macro flow_weight(flow, counterflow, net_rate) -%}
greatest({{ counterflow }} + greatest({{ '-' if flow == 'emigration' }}{{ net_rate }}, 0), 1e-12)
{%- endmacro %}

{# The share of `start` and the rest of `end`. #}
{% macro blend(share, start, end) -%}
({{ share }}) * ({{ start }}) + (1 - ({{ share }})) * ({{ end }})
{%- endmacro %}
