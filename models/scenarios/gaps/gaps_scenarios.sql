-- Scenarios run on the code of `projection`, so a change there must rebuild them.
-- depends_on: {{ ref('stable_population_grid') }}
select
    dataset,
    location_id,
    'scenarios' as mart,
    'Scenario ' || scenario || ' needs its population, deaths and fertility by age in '
    || base_year || '.' as reason
from {{ scoped(ref('stg_scenarios__definitions')) }}
anti join {{ ref('scenarios') }} using (dataset, location_id, scenario)
