{# Each country's inflow and outflow in each period of the files of bilateral flows. #}
{% macro bilateral_totals() -%}
(
    with flows as (
        select
            *,
            sex is not null as is_by_sex
        from {{ ref('stg_flows__bilateral') }}
    ),

    periods as (
        select
            end_year,
            is_by_sex,
            count(distinct origin_id) as countries
        from flows
        group by all
    ),

    -- An extract holds only some of a country's partners, so its totals would be too low.
    whole_periods as (
        select * from periods
        qualify
            countries >= 0.8 * max(countries) over ()
            and row_number() over (partition by end_year order by countries desc, is_by_sex asc) = 1
    ),

    moves as (
        select
            start_year,
            end_year,
            unnest([origin, destination]) as code,
            unnest([origin_id, destination_id]) as code_id,
            unnest([0, migrants]) as inflow,
            unnest([migrants, 0]) as outflow
        from flows
        semi join whole_periods using (end_year, is_by_sex)
    )

    select
        start_year,
        end_year,
        code,
        code_id,
        cast(sum(cast(inflow as decimal(38, 4))) as double) as inflow,
        cast(sum(cast(outflow as decimal(38, 4))) as double) as outflow
    from moves
    group by all
)
{%- endmacro %}
