{# Every year of the schedules has a profile, and it sums to that year's totals. #}
{% test profiles_sum_to_totals(model, schedules) %}
with sums as (
    select dataset, location_id, year,
        sum(immigration) as profile_immigration, sum(net_migration) as profile_net
    from {{ model }}
    group by all
),

totals as (
    select * from {{ schedules }} where is_best and {{ in_scope() }}
)

select dataset, location_id, year, net_migration, profile_net, immigration, profile_immigration,
    1e-9 + 1e-12 * (profile_immigration + abs(net_migration)) as tolerance
from totals
full join sums using (dataset, location_id, year)
where (
    abs(profile_net - net_migration) <= tolerance
    and (uses_observed_profile or abs(profile_immigration - immigration) <= tolerance)
) is not true
{% endtest %}

{# A misspelt place would otherwise be a setting or a file that silently does nothing. #}
{% test named_places_exist(model, locations, flows) %}
with named as (
    select name, 'migration.' || setting as named_in from ({{ migration_named_places() }})
    union
    select location_name, 'observed flows' from {{ flows }}
    where location_id not in (select location_id from {{ locations }})
)

select * from named
where not exists (from {{ locations }} as places where {{ names_place('named.name', 'places') }})
{% endtest %}
