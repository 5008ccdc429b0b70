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
left join {{ ref('forecast_places') }} using (dataset, location_id)
where kind = '{{ kind }}' and median is not null
order by dataset, location_id, model, indicator, year
{%- endmacro %}

{# Its rows of one kind by age, with `years` as the columns that date them. #}
{% macro quantiles_by_age(kind, years) -%}
select
    dataset,
    location_id,
    coalesce(location_name, 'World') as location_name,
    iso3,
    model,
    {{ years }},
    sex,
    unnest(range(0, 5 * len(median_by_age), 5))::integer as age,
    {% for name in ('median', 'lower_80', 'upper_80', 'lower_95', 'upper_95') %}
    round(unnest({{ name }}_by_age)::double, 2) as {{ name }}{{ ',' if not loop.last }}
    {% endfor %}
from {{ ref('int_forecast_results') }}
left join {{ ref('locations') }} using (dataset, location_id)
where kind = '{{ kind }}'
order by dataset, location_id, model, year, sex, age
{%- endmacro %}
