{# For a model that holds a row, with its `message`, only where something is amiss. #}
{% test has_no_findings(model) %}
select message from {{ model }}
{% endtest %}
