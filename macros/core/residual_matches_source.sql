{#
    Residual migration against the source's total, over five calendar years at a time, since
    graduation moves migrants between neighbouring years. 100 persons a year allow for cells that
    are rounded to whole persons.
#}
{% test residual_matches_source(model, per_thousand, graduated_per_thousand) %}
select dataset, location_id, location_name, min(year) as first_year, max(year) as last_year,
    avg(residual_migration) as residual_a_year, avg(net_migration) as source_a_year
from {{ model }}
where net_migration_source = 'source' and residual_migration is not null
group by dataset, location_id, location_name, is_graduated, year // 5
having abs(residual_a_year - source_a_year) > 100 + avg(population) / 1000
    * if(is_graduated, {{ graduated_per_thousand }}, {{ per_thousand }})
{% endtest %}
