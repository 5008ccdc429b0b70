with years as (
    select * from {{ scoped(ref('projection_fertility')) }}
),

forecasts as (
    select * from {{ scoped(ref('fertility_paths')) }}
    inner join {{ ref('locations') }} using (dataset, location_id)
)

{{ caution(
    'projection_fertility',
    'level_is_the_lenders',
    "'It has no year with both births and women by age, so the level of fertility is that of '
    || min(fertility_dataset) || ' too.'",
    'years',
    "level_source = 'lender'"
) }}
union all
{{ caution(
    ['projection_fertility', 'fertility_forecast'],
    'sex_ratio_assumed',
    "'Some years have no count of boys and girls, so 105 boys are taken to be born per 100 girls.'",
    ref('int_fertility_used'),
    'is_sex_ratio_assumed'
) }}
union all
{{ caution(
    'projection_fertility',
    'births_far_from_the_lenders',
    "'Its births are ' || round(100 * arg_max(level_factor, abs(level_factor - 1)))::bigint
    || '% of those that the rates of ' || min(fertility_dataset) || ' would give in one year. '
    || 'The level follows its births, but the borrowed ages of mothers may not fit.'",
    'years',
    "level_source = 'own_births' and fertility_dataset <> dataset
    and abs(level_factor - 1) > 0.25"
) }}
union all
{{ caution(
    ['fertility_forecast', 'forecast_fertility_rates'],
    'starts_in_a_shock',
    "'Its last TFR is ' || abs(round(min(shock_percent)))::bigint || '% '
    || if(min(shock_percent) < 0, 'below', 'above') || ' the level before a sudden leap. '
    || 'The forecast takes that for a passing shock, and its bounds allow for it to last.'",
    'forecasts',
    'shock_percent <> 0'
) }}
union all
{{ caution(
    ['fertility_forecast', 'forecast_fertility_rates'],
    'aggregate_forecast_as_one',
    "'It is forecast as one population, so it need not agree with the sum of its countries.'",
    'forecasts',
    'is_aggregate'
) }}
