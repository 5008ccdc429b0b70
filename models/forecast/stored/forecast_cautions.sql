with sizes as (
    select * from {{ scoped(ref('population_forecast')) }}
    where indicator = 'population'
)

{{ caution(
    'population_forecast',
    'upper_bound_explodes',
    "'The upper 95% bound is up to ' || round(max(upper_95 / nullif(median, 0)))::bigint
    || ' times the median, because high immigration compounds on the size that it has brought. '
    || 'Do not use the upper bounds of these years.'",
    'sizes',
    'upper_95 > 5 * median and median > 0'
) }}
