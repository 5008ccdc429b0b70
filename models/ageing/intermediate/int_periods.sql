with spans as (
    select
        dataset,
        location_id,
        min(year) as first_year,
        max(year) + 1 as last_year,
        max(year) filter (where not is_projection) + 1 as last_observed_year
    from {{ scoped(ref('ageing_components')) }}
    group by all
),

decades as (
    select
        dataset,
        location_id,
        unnest(range((first_year + 9) // 10 * 10, last_year - 9, 10))::integer as start_year,
        start_year + 10 as end_year
    from spans
),

named as (
    select
        dataset,
        location_id,
        unnest([1990, first_year, first_year]) as start_year,
        unnest([2020, last_year, last_observed_year]) as end_year
    from spans
)

select * from decades
union
select * from named
where end_year > start_year
