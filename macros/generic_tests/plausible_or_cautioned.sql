{# As `rows_satisfy`, but places that have one of `reasons` in `cautions` are passed over. #}
{% test plausible_or_cautioned(model, rules, cautions, reasons) %}
{% set uncautioned %}
(
    select * from {{ model }}
    anti join (
        select * from {{ cautions }} where list_contains({{ reasons | list }}, reason)
    ) as cautioned using (dataset, location_id)
)
{% endset %}
{{ test_rows_satisfy(uncautioned, rules) }}
{% endtest %}
