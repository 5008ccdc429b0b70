{# Each named condition is true of every row. Null counts as false. One scan checks them all. #}
{% test rows_satisfy(model, rules) %}
select
    case
        {% for name, condition in rules.items() %}
        when ({{ condition }}) is not true then {{ text_literal(name) }}
        {% endfor %}
    end as broken_rule,
    *
from {{ model }}
where broken_rule is not null
{% endtest %}
