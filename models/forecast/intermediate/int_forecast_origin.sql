with places as (
    select * from {{ ref('int_forecast_places') }}
    where not is_mid_year
),

stocks as (
    select
        dataset,
        location_id,
        sex,
        least(age, open_age) as age,
        {{ exact_sum('population', 6) }} as population
    from {{ scoped(ref('population')) }}
    inner join places using (dataset, location_id)
    where year = origin_year
    group by all
),

-- As for the published threshold: the year's own life table, or else that of the year before.
rates as (
    select
        dataset,
        location_id,
        sex,
        age,
        arg_max(if(age = open_age, 1 / nullif(ex, 0), mx), year) as mx
    from {{ scoped(ref('life_tables')) }}
    inner join places using (dataset, location_id)
    where year between origin_year - 1 and origin_year and age <= open_age
    group by all
)

select * from stocks
left join rates using (dataset, location_id, sex, age)
