{# The accounts follow cohorts; the indicators count people. Both must find the same age groups. #}
{% test accounts_match_stocks(model, indicators) %}
select accounts.dataset, accounts.location_id, accounts.year, age_group,
    population_start, population_end + territorial_change as next_start,
    if(age_group = 'old_age', opening.old_age_population, opening.working_age_population) as counted,
    if(age_group = 'old_age', closing.old_age_population, closing.working_age_population) as counted_next
from {{ model }} as accounts
left join {{ indicators }} as opening using (dataset, location_id, year)
left join {{ indicators }} as closing
    on closing.dataset = accounts.dataset
    and closing.location_id = accounts.location_id
    and closing.year = accounts.year + 1
where (abs(population_start - counted) + abs(next_start - counted_next) <= 1e-9 * (counted + 1e3))
    is not true
{% endtest %}
