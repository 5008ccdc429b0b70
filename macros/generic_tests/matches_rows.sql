{# Each row has a twin in `other` with the same keys and, within the tolerance, the same values. #}
{% test matches_rows(model, other, keys, columns, tolerance=1e-6) %}
select
    {{ keys | join(', ') }},
    {% for column in columns %}
    ours.{{ column }},
    theirs.{{ column }} as expected_{{ column }}{{ ',' if not loop.last }}
    {% endfor %}
from (select * from {{ model }}) as ours
left join {{ other }} as theirs using ({{ keys | join(', ') }})
where
    {% for column in columns %}
    {{ 'or' if not loop.first }} not coalesce(
        abs(ours.{{ column }} - theirs.{{ column }})
        <= {{ tolerance }} * greatest(1, abs(theirs.{{ column }})),
        ours.{{ column }} is null and theirs.{{ column }} is null
    )
    {% endfor %}
{% endtest %}
