{# Graduated mid-year populations sum to the source's five-year groups, and are never negative. #}
{% test keeps_group_totals(model, groups) %}
with regrouped as (
    select dataset, location_id, year, sex, age // 5 * 5 as age,
        sum(exposure) as graduated, min(exposure) as smallest
    from {{ model }}
    where year % 5 = 0 and exposure is not null
    group by all
)

select dataset, location_id, year, sex, age, population, graduated, smallest
from {{ groups }}
left join regrouped using (dataset, location_id, year, sex, age)
where {{ in_scope() }}
    and (abs(graduated - population) <= 1e-9 * greatest(population, 1) and smallest >= 0) is not true
{% endtest %}
