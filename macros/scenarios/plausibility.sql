{# No scenario empties a place, swamps it or leaves it mostly old, unless a caution says why. #}
{% test scenarios_are_believable(model, cautions) %}
with years as (
    select dataset, location_id, scenario, variant, year, population, poadr,
        max(population) filter (where variant = 'baseline')
            over (partition by dataset, location_id, scenario, year) as baseline_population
    from {{ model }}
)

select dataset, location_id, scenario, variant, min(year) as first_year
from years
anti join {{ cautions }} using (dataset, location_id)
where population < 1 or population > 10 * baseline_population or poadr > 100
group by all
{% endtest %}
