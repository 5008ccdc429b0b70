with periods as (
    select
        dataset,
        location_id,
        start_year,
        end_year,
        max(age_span) as age_span,
        case
            when count(survival_ratio) = 0 then 'vital_statistics'
            when count(vital_statistics) = 0 then 'survival_ratio'
            else {{ setting('migration.residual_method', 'varchar') }}
        end as residual_method,
        sum(survival_ratio) as residual_total
    from {{ scoped(ref('migration_residuals')) }}
    group by dataset, location_id, start_year, end_year
    having min(age) = 0
),

source_totals as (
    select
        dataset,
        location_id,
        start_year,
        end_year,
        value as source_total
    from {{ five_year_totals() }}
    where measure = 'net_migration' and variant = 'medium'
),

stocks as (
    select
        dataset,
        location_id,
        year,
        sum(population) as population
    from {{ five_year_population() }}
    group by all
),

usual_rates as (
    select distinct
        dataset,
        location_id,
        usual_rate
    from {{ ref('int_migration_years') }}
),

totals as (
    select
        periods.*,
        net_migration,
        population as person_years
    from periods
    inner join {{ ref('int_migration_years') }} using (dataset, location_id)
    where year = start_year and end_year = start_year + 1
    union all
    select
        periods.*,
        coalesce(source_total, residual_total) as net_migration,
        5 * avg(population) as person_years
    from periods
    inner join stocks using (dataset, location_id)
    left join source_totals using (dataset, location_id, start_year, end_year)
    where year in (start_year, end_year) and end_year = start_year + 5
    group by all
)

select
    *,
    end_year - start_year as years,
    {{ setting('migration.default_m', 'double') }} as default_m,
    {{ setting('migration.steady_flows', 'boolean') }} as steady_flows
from totals
inner join {{ ref('int_migration_places') }} using (dataset, location_id)
inner join usual_rates using (dataset, location_id)
where person_years > 0
