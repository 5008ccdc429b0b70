with national_rows as (
    select
        *,
        'hmd' as source
    from {{ scoped(source('raw', 'hmd_tables')) }}
    union all by name
    select
        *,
        'hmd' as source
    from {{ scoped(source('raw', 'hmd_life_tables')) }}
    union all by name
    select
        *,
        'hmd' as source
    from {{ scoped(source('raw', 'hmd_grouped_tables')) }}
    union all by name
    select
        *,
        'tidy' as source
    from {{ scoped(source('raw', 'tidy_tables')) }}
),

national_places as (
    select
        dataset,
        location_id,
        source,
        min(location_name) as location_name,
        min(iso3) as iso3,
        -- The HMD's parts and variants of a country have no code of their own.
        source <> 'hmd' or count(iso3) > 0 as is_country,
        coalesce(
            min(age) filter (where age_span is null and measure is distinct from 'fertility_rate'),
            100
        ) as open_age,
        max(case when measure = 'population' then year - 1 else year end) as last_observed_year
    from national_rows
    group by dataset, location_id, source
)

select * from {{ ref('int_release_places') }}
union all by name
select * from national_places
