with covered as (
    select distinct
        dataset,
        location_id,
        true as is_covered
    from {{ scoped(ref('population_forecast')) }}
),

left_out as (
    select
        dataset,
        location_id,
        case
            when is_aggregate
                then 'Only the complete regions and subregions of a whole world are summed.'
            when first_year is null then 'It has no population by age.'
            when locations.open_age < 70 then 'Its open age group starts below 70.'
            when origin_year is null then 'It has no net migration, nor deaths to derive it from.'
            when origin_year >= {{ setting('forecast.end_year', 'integer') }}
                then 'Its estimates already reach forecast.end_year.'
            when fertility_dataset is null
                then 'It has no recent fertility by age, and no WPP dataset has any to lend.'
            else 'It needs people, death rates and net migration throughout its last five years.'
        end as reason
    from {{ scoped(ref('locations')) }} as locations
    left join {{ ref('forecast_places') }} using (dataset, location_id)
    left join covered using (dataset, location_id)
    qualify is_covered is null and bool_or(first_year is not null) over (partition by dataset)
)

select
    dataset,
    location_id,
    unnest(['migration_forecast', 'population_forecast']) as mart,
    reason
from left_out
