{% set tables = ['life_tables', 'life_expectancy'] %}
{% set drivers = ['cohort_components', 'ageing_decomposition'] %}
{% set marts_by_reason = {
    'age_heaping': ['population'] + drivers,
    'between_counts': ['population'] + drivers,
    'births_disagree': ['fertility', 'annual_totals'] + drivers,
    'exposure_from_one_count': tables,
    'no_deaths': ['deaths'] + tables + drivers,
    'rates_do_not_fit': tables + drivers,
} %}

with totals as (
    select * from {{ scoped(ref('annual_totals')) }}
    where net_migration_source = 'source' and population > 0
),

notices as (
    select * from {{ ref('int_table_series') }}
    where reason is not null
    union all by name
    select * from {{ ref('int_birth_discrepancies') }}
)

{{ caution(
    drivers,
    'residual_differs_from_source',
    "'Population and deaths leave a residual that differs from the net migration which the source '
    || 'states, by up to ' || round(max(1000 * abs(residual_migration - net_migration) / population))::integer
    || ' per 1,000 in a year. The source disagrees with itself, or moves were sudden.'",
    'totals',
    'abs(residual_migration - net_migration) > 100 + 0.05 * population'
) }}

union all
select
    dataset,
    location_id,
    unnest(map {{ marts_by_reason }}[reason]) as mart,
    reason,
    min(first_year) as first_year,
    max(last_year) as last_year,
    string_agg(upper(text[1]) || text[2:], ' ' order by text) as explanation
from notices
group by dataset, location_id, reason
