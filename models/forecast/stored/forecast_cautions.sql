with sizes as (
    select * from {{ scoped(ref('population_forecast')) }}
    where indicator = 'population'
)

{{ caution(
    ['population_forecast', 'population_forecast_by_age'],
    'upper_bound_explodes',
    "'The upper 95% bound is up to ' || round(max(upper_95 / nullif(median, 0)))::bigint
    || ' times the median, because past migration was so large or unsteady that most paths '
    || 'shrink while some grow. The size of the place in these years is all but unknown.'",
    'sizes',
    'upper_95 > 5 * median and median > 0'
) }}
