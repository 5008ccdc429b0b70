with offsets as (
    select
        dataset,
        location_id,
        max(change) filter (lever = 'participation_all_ages') as offset_all_ages,
        max(change) filter (lever = 'participation_60_plus') as offset_60_plus,
        max(change) filter (lever = 'migration') as offset_migration,
        max(change) filter (lever = 'fertility') as offset_fertility,
        max(change) filter (lever = 'productivity_growth') as offset_productivity_growth
    from {{ ref('longevity_offsets') }}
    group by all
),

results as (
    select
        *,
        total_at_lower_e0 + total_at_upper_e0 is not null as has_bounds
    from {{ ref('int_longevity_results') }}
),

forecasts as (
    select
        dataset,
        location_id,
        model,
        bool_or(is_mortality_rising) as is_mortality_rising
    from {{ scoped(ref('mortality_forecast')) }}
    group by all
)

select
    valuations.* exclude (is_central),
    offsets.* exclude (dataset, location_id),
    results.terminal_support_ratio,
    results.terminal_support_ratio_constant,
    results.terminal_state,
    results.base_year,
    results.last_improvement_year,
    results.tfr,
    results.fertility_dataset,
    results.net_migration,
    results.migration_assumption,
    results.labour_profile,
    results.consumers,
    if(mortality_basis = 'agewise', forecasts.is_mortality_rising, results.smallest_gain < -1e-6)
        as is_mortality_rising,
    results.migration_ages,
    results.terminal_growth_rate,
    if(mortality_basis = 'agewise', forecasts.model, mortality_basis) as mortality_model,
    if(has_bounds, least(total, total_at_lower_e0, total_at_upper_e0), null) as total_lower_95,
    if(has_bounds, greatest(total, total_at_lower_e0, total_at_upper_e0), null) as total_upper_95,
    results.e0_female,
    results.e0_male
from {{ ref('longevity_sensitivity') }} as valuations
inner join offsets using (dataset, location_id)
inner join results using (dataset, location_id)
inner join forecasts using (dataset, location_id)
where valuations.is_central
