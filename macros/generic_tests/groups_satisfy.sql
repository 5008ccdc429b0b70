{# Each named condition on aggregates is true of every group of rows. #}
{% test groups_satisfy(model, by, rules) %}
select
    case
        {% for name, condition in rules.items() %}
        when ({{ condition }}) is not true then {{ text_literal(name) }}
        {% endfor %}
    end as broken_rule,
    {{ by | join(', ') }}
from {{ model }}
group by {{ by | join(', ') }}
having broken_rule is not null
{% endtest %}
