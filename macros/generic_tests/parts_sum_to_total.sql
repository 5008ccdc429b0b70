{# The tolerance is absolute for totals up to 1, and relative above that. #}
{% test parts_sum_to_total(model, parts, total, tolerance=1e-9) %}
select *, {{ parts | join(' + ') }} as sum_of_parts
from {{ model }}
where (abs(sum_of_parts - ({{ total }})) <= {{ tolerance }} * greatest(1, abs({{ total }})))
    is not true
{% endtest %}
