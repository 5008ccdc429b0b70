{# The rows of one kind from `int_forecast_results`, with the columns that both forecasts share. #}
{% macro forecast_quantiles(kind) -%}
select
    dataset,
    location_id,
    -- The sum of a world's countries is forecast even if the dataset has no row for it.
    coalesce(location_name, 'World') as location_name,
    locations.iso3,
    model,
    year,
    indicator,
    median,
    lower_80,
    upper_80,
    lower_95,
    upper_95,
    uncertainty_sources,
    coalesce(fertility_dataset, dataset) as fertility_dataset
from {{ ref('int_forecast_results') }}
left join {{ ref('locations') }} as locations using (dataset, location_id)
left join {{ ref('int_forecast_places') }} using (dataset, location_id)
where kind = '{{ kind }}' and median is not null
order by dataset, location_id, model, indicator, year
{%- endmacro %}
