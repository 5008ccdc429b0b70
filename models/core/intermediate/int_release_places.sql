with un as (
    select * from {{ scoped(ref('stg_un__locations')) }}
),

un_places as (
    select
        un.dataset,
        un.location_id,
        un.location_name,
        coalesce(un.location_type = 'country/area', un.iso3 is not null) as is_country,
        un.iso3,
        case when parent.location_type = 'subregion' then un.parent_id end as subregion_id,
        case
            when parent.location_type = 'subregion' then parent.parent_id
            -- The UN files Northern America's countries under 918, and the region under 905.
            when un.parent_id = 918 then 905
            when parent.location_type in ('geographic region', 'region') then un.parent_id
        end as region_id,
        un.is_fictional,
        un.last_year,
        1 as preference
    from un
    left join un as parent on un.dataset = parent.dataset and un.parent_id = parent.location_id
),

wide_tables as (
    select * from {{ scoped(ref('stg_wpp_wide__tables')) }}
),

wide_places as (
    select
        * exclude (location_type),
        coalesce(location_type = 4, iso3 is not null) as is_country,
        2 as preference
    from {{ scoped(ref('stg_wpp_wide__locations')) }}
    where (dataset, location_id) in (
        select (tables.dataset, tables.location_id) from wide_tables as tables
        union all
        select (un.dataset, un.location_id) from un
    )
),

summed_places as (
    select distinct
        members.dataset,
        regions.location_id,
        regions.location_name,
        false as is_country,
        3 as preference
    from {{ ref('int_region_members') }} as members
    inner join {{ ref('un_regions') }} as regions on members.whole_id = regions.location_id
),

-- Each fact comes from the first layout that has it.
merged as (
    select
        dataset,
        location_id,
        {% for fact in ('location_name', 'is_country', 'iso3', 'subregion_id', 'region_id') %}
        arg_min({{ fact }}, preference) as {{ fact }},
        {% endfor %}
        bool_or(is_fictional) as is_fictional,
        max(last_year) as last_year,
        max(preference) = 3 as is_summed
    from (
        select * from un_places
        union all by name
        select * from wide_places
        union all by name
        select * from summed_places
    ) as layouts
    group by all
),

sources as (
    select * from {{ ref('int_release_sources') }}
    where need <> 'fertility'
),

-- A summed region has the grain of its countries.
used as (
    select * from sources
    union all
    select sources.* replace (members.whole_id as location_id, false as is_given)
    from sources
    inner join {{ ref('int_region_members') }} as members using (dataset, location_id)
),

grains as (
    select
        dataset,
        location_id,
        min(step) as period_years,
        coalesce(
            min(greatest(step, age_width)) filter (where need = 'population'),
            min(greatest(step, age_width))
        ) > 1 as is_graduated,
        bool_and(is_given) and count(distinct need) = 2 as is_all_given
    from used
    group by all
),

single_age_files as (
    select
        dataset,
        location_id,
        bool_or(measure = 'deaths')
        and count(distinct sex) filter (where measure = 'mx') = 3 as has_deaths_and_tables
    from {{ ref('int_release_tables') }}
    where layout = 'un_csv' and age = 20
    group by all
),

-- A subregion is part of its countries' region, and a region of the world.
wholes as (
    select distinct
        unnest([subregion_id, region_id]) as location_id,
        unnest([region_id, 900]) as whole_id
    from {{ ref('un_countries') }}
),

members as (
    select distinct
        dataset,
        location_id,
        true as is_member
    from {{ ref('int_region_members') }}
)

select
    dataset,
    location_id,
    merged.location_name,
    releases.source,
    true as is_release,
    releases.is_annual_release,
    merged.is_country,
    case when merged.is_country then merged.iso3 end as iso3,
    coalesce(merged.subregion_id, countries.subregion_id) as subregion_id,
    coalesce(merged.region_id, countries.region_id) as region_id,
    wholes.whole_id,
    merged.is_fictional,
    merged.is_summed,
    coalesce(is_member, false) as is_member,
    100 as open_age,
    coalesce(is_all_given and has_deaths_and_tables, false) as is_complete,
    coalesce(grains.is_graduated, releases.source = 'wpp_wide') as is_graduated,
    coalesce(grains.period_years, if(releases.source = 'wpp_wide', 5, 1)) as period_years,
    releases.has_mid_year_periods,
    least(releases.last_observed_year, if(has_wide_tables, null, merged.last_year))
        as last_observed_year
from merged
inner join {{ ref('int_releases') }} as releases using (dataset)
left join {{ ref('un_countries') }} as countries using (location_id)
left join wholes using (location_id)
left join grains using (dataset, location_id)
left join single_age_files using (dataset, location_id)
left join members using (dataset, location_id)
