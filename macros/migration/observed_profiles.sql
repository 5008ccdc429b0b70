{# Equation 4 with observed shares. `totals` has the place, year, net_migration and population. #}
{% macro apply_observed_profiles(totals, profiles) -%}
select
    dataset,
    location_id,
    year,
    sex,
    age,
    immigration * immigration_share as immigration,
    emigration * emigration_share as emigration
from (
    select
        profiles.*,
        totals.year,
        {{ flows_from_net('totals.net_migration', 'totals.population', 'profiles.m') }}
    from {{ totals }} as totals
    inner join {{ profiles }} as profiles using (dataset, location_id)
) as flows
{%- endmacro %}
