with un as (
    select * from {{ scoped(ref('stg_un__locations')) }}
),

un_files as (
    select
        dataset,
        location_id,
        max(age) as open_age,
        bool_or(has_stock) and bool_or(has_deaths) and count(distinct table_sex) = 3 as is_complete
    from (
        select distinct
            dataset,
            location_id,
            age,
            not is_mid_year as has_stock
        from {{ scoped(source('raw', 'un_population')) }}
        where age_span is null
        union all by name
        select distinct
            dataset,
            location_id,
            age,
            true as has_deaths
        from {{ scoped(source('raw', 'un_deaths')) }}
        where age_span is null
        union all by name
        select distinct
            dataset,
            location_id,
            age,
            sex as table_sex
        from {{ scoped(ref('stg_un__life_tables')) }}
        where age_span is null
    )
    group by all
),

un_places as (
    select
        un.dataset,
        un.location_id,
        un.location_name,
        'un_csv' as source,
        coalesce(un.location_type = 'country/area', un.iso3 is not null) as is_country,
        case when is_country then un.iso3 end as iso3,
        case when parent.location_type = 'subregion' then un.parent_id end as subregion_id,
        case
            when parent.location_type = 'subregion' then parent.parent_id
            -- The UN files Northern America's countries under 918, and the region under 905.
            when un.parent_id = 918 then 905
            when parent.location_type in ('geographic region', 'region') then un.parent_id
        end as region_id,
        un.is_fictional,
        coalesce(un_files.open_age, 100) as open_age,
        coalesce(un_files.is_complete, false) as is_complete,
        least(coalesce(un.first_projected_year, un.release_year) - 1, un.last_year)
            as last_observed_year
    from un
    left join un as parent on un.dataset = parent.dataset and un.parent_id = parent.location_id
    left join un_files on un.dataset = un_files.dataset and un.location_id = un_files.location_id
),

wide_tables as (
    select * from {{ scoped(source('raw', 'wpp_tables')) }}
),

-- Rates and migration run on to 2100 unmarked, so other tables tell where the estimates end.
wide_releases as (
    select
        dataset,
        coalesce(
            max(end_year) filter (where indicator = 'population' and not is_projection),
            max(end_year) filter (
                where indicator in ('births', 'deaths', 'e0', 'tfr') and not is_projection
            ),
            try_cast(regexp_extract(dataset, 'wpp(\d{4})', 1) as integer),
            max(end_year)
        ) - 1 as last_observed_year
    from wide_tables
    group by dataset
),

wide_places as (
    select
        dataset,
        location_id,
        location_name,
        'wpp_wide' as source,
        coalesce(location_type = 4, iso3 is not null) as is_country,
        case when is_country then iso3 end as iso3,
        subregion_id,
        region_id,
        100 as open_age,
        last_observed_year
    from {{ scoped(ref('stg_wpp_wide__locations')) }}
    semi join wide_tables using (dataset, location_id)
    inner join wide_releases using (dataset)
),

national_rows as (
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

select * from un_places
union all by name
select * from wide_places
union all by name
select * from national_places
