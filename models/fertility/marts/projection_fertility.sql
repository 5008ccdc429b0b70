with used as (
    select
        *,
        -- A lender's projection would be a second future for a place that has none of its own.
        year > last_observed_year and not bool_or(
            year > last_observed_year and level_source in ('own_rates', 'own_births')
        ) over (partition by dataset, location_id) as needs_forecast
    from {{ ref('int_fertility_used') }}
),

forecast as (
    select
        dataset,
        location_id,
        year,
        true as needs_forecast,
        tfr as forecast_tfr,
        sex_ratio_at_birth as forecast_sex_ratio
    from {{ scoped(ref('fertility_paths')) }}
)

select
    {{ place_columns() }},
    year,
    coalesce(forecast_tfr, tfr) as tfr,
    coalesce(forecast_sex_ratio, sex_ratio_at_birth) as sex_ratio_at_birth,
    fertility_dataset,
    is_projection or forecast_tfr is not null as is_projection,
    level_factor * coalesce(forecast_tfr / nullif(used.tfr, 0), 1) as level_factor,
    if(forecast_tfr is null, level_source, 'forecast') as level_source,
    pattern_year
from used
left join forecast using (dataset, location_id, year, needs_forecast)
inner join {{ ref('locations') }} using (dataset, location_id)
order by dataset, location_id, year
