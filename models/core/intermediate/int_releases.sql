with csv_files as (
    select
        dataset,
        max(release_year) as named_year,
        min(first_projected_year) as first_projected_year
    from {{ scoped(ref('stg_un__locations')) }}
    group by dataset
),

-- Rates and migration run on to 2100 unmarked, so other tables tell where the estimates end.
wide_tables as (
    select
        dataset,
        {% set is_estimate = "not is_projection
            and measure in ('population', 'births', 'deaths', 'e0', 'tfr')" %}
        max(end_year) filter (where {{ is_estimate }} and step = 1) as annual_end,
        max(end_year) filter (where not is_projection and measure = 'population') as counted_end,
        max(end_year) filter (where {{ is_estimate }}) as estimates_end,
        max(end_year) as tables_end,
        bool_or(has_new_name) as has_new_names,
        bool_or(has_new_name and measure = 'population' and step = 5) as needs_year
    from {{ scoped(ref('stg_wpp_wide__tables')) }}
    group by dataset
),

releases as (
    select
        *,
        try_cast(regexp_extract(lower(dataset), 'wpp\D?(\d{4})', 1) as integer) as year_in_name,
        coalesce(named_year, annual_end, year_in_name) as release_year
    from csv_files
    full join wide_tables using (dataset)
)

select
    dataset,
    if(dataset in (select csv.dataset from csv_files as csv), 'un_csv', 'wpp_wide') as source,
    release_year,
    coalesce(needs_year, false) as needs_year,
    tables_end is not null as has_wide_tables,
    coalesce(release_year >= 2022, has_new_names, true) as is_annual_release,
    -- Only WPP 2022 has five-year tables that start on 1 January.
    coalesce(release_year <> 2022, not has_new_names) as has_mid_year_periods,
    coalesce(
        annual_end, counted_end, first_projected_year, estimates_end, year_in_name, tables_end
    ) - 1 as last_observed_year
from releases
