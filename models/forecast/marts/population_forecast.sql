with quantiles as (
    {{ forecast_quantiles('stock') }}
),

open_ages as (
    select distinct
        dataset,
        open_age
    from {{ ref('forecast_places') }}
),

-- Inside the open age group the threshold is unknown, and with it POADR.
unknown_thresholds as (
    select
        dataset,
        location_id,
        model,
        year,
        unnest(['poat', 'poadr']) as indicator
    from quantiles
    inner join open_ages using (dataset)
    where quantiles.indicator = 'poat' and median >= open_age
)

select quantiles.* from quantiles
anti join unknown_thresholds using (dataset, location_id, model, year, indicator)
order by dataset, location_id, model, indicator, year
