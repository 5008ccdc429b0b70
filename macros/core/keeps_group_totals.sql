{# Graduated populations sum to the source's five-year groups at its date, and are never negative. #}
{% test keeps_group_totals(model, tables) %}
with regrouped as (
    select dataset, location_id, year as start_year, sex, age // 5 * 5 as age,
        sum(exposure) as mid_year, sum(population) as january,
        least(min(exposure), min(population)) as smallest
    from {{ model }}
    where year % 5 = 0 and has_graduated_population
    group by all
),

-- Where two tables have a year, the finer one was graduated.
given as (
    select * from {{ tables }}
    where measure = 'population' and variant = 'medium' and layout <> 'un_csv'
        and start_year % 5 = 0 and coalesce(age_span, 5) = 5 and age is not null
    qualify row_number() over (
        partition by dataset, location_id, start_year, sex, age
        order by step, layout, is_mid_year
    ) = 1
)

select dataset, location_id, start_year, sex, age, value,
    if(is_mid_year, mid_year, january) as graduated, smallest
from given
inner join regrouped using (dataset, location_id, start_year, sex, age)
where (abs(graduated - value) <= 1e-9 * greatest(value, 1) and smallest >= 0) is not true
{% endtest %}
