with mixed_grains as (
    select * from {{ scoped(ref('annual_totals')) }}
    where net_migration_source = 'source' and population > 0
)

{{ caution(
    ['cohort_components', 'ageing_decomposition'],
    'residual_differs_from_source',
    "'Population and deaths leave a residual that differs from the net migration which the source '
    || 'states, by up to ' || round(max(1000 * abs(residual_migration - net_migration) / population))::integer
    || ' per 1,000 in a year. The source disagrees with itself, or moves were sudden.'",
    'mixed_grains',
    'abs(residual_migration - net_migration) > 100 + 0.05 * population'
) }}
