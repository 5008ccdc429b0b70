with years as (
    select * from {{ scoped(ref('projection_fertility')) }}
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
    'projection_fertility',
    'births_far_from_the_lenders',
    "'Its births are ' || round(100 * arg_max(level_factor, abs(level_factor - 1)))::bigint
    || '% of those that the rates of ' || min(fertility_dataset) || ' would give in one year. '
    || 'The level follows its births, but the borrowed ages of mothers may not fit.'",
    'years',
    "level_source = 'own_births' and abs(level_factor - 1) > 0.25"
) }}
