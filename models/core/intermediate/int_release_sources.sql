-- Every table by age has a group that starts at 20, whose width is that of its other groups.
with tables as (
    select
        dataset,
        location_id,
        case
            when measure in ('mx', 'deaths') then 'mortality'
            when measure in ('fertility_rate', 'fertility_share') then 'fertility'
            else measure
        end as need,
        measure,
        layout,
        step,
        age_span as age_width,
        is_mid_year,
        start_year
    from {{ ref('int_release_tables') }}
    where age = 20 and variant = 'medium' and (sex <> 'both' or measure = 'fertility_share')
    group by all
    having count(*) = 2 or need = 'fertility'
),

sources as (
    select
        * exclude (start_year),
        list(start_year order by start_year) as years
    from tables
    group by all
),

ranked as (
    select
        *,
        row_number() over (
            partition by dataset, location_id, need
            order by step, age_width, layout = 'wpp_wide', measure = 'deaths', is_mid_year
        ) as preference
    from sources
    -- Deaths give no rates without a population.
    qualify
        measure <> 'deaths' or bool_or(need = 'population') over (partition by dataset, location_id)
),

covered as (
    select
        dataset,
        location_id,
        need,
        preference,
        unnest(flatten(list_transform(
            years, lambda first: range(first, if(
                need = 'population' and first = years[-1], first + 1, first + step
            ))
        ))) as year
    from ranked
),

finest as (
    select
        dataset,
        location_id,
        need,
        year,
        min(preference) as preference
    from covered
    group by all
),

used as (
    select
        * exclude (year),
        min(year)::integer as first_year,
        max(year)::integer as last_year
    from finest
    group by all
)

select
    *,
    layout = 'un_csv' and not is_mid_year as is_given
from ranked
inner join used using (dataset, location_id, need, preference)
