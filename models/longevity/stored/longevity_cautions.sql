{% set results = [
    'support_ratios', 'longevity_cost', 'longevity_sensitivity', 'longevity_offsets'
] %}

with costs as (
    select * from {{ scoped(ref('longevity_cost')) }}
),

on_our_forecast as (
    select * from costs
    where mortality_model not in ('source', 'constant')
),

-- Runaway forecasts are judged on all their years: the trend is the same in those that are used.
forecasts as (
    select
        dataset,
        location_id,
        sex,
        arg_max(e0, year) - arg_min(e0, year) as gain,
        max(e0) as highest,
        max(year) as last_year
    from {{ scoped(ref('mortality_forecast')) }}
    semi join on_our_forecast using (dataset, location_id)
    group by all
),

paths as (
    select
        *,
        population / arg_min(population, year) over place as times_base
    from {{ scoped(ref('support_ratios')) }}
    window place as (partition by dataset, location_id)
),

starts as (
    select
        costs.*,
        paths.population,
        1000 * costs.net_migration / paths.population as migration_rate
    from costs
    inner join paths using (dataset, location_id)
    where paths.year = costs.base_year and paths.scenario = 'constant_mortality'
),

oldest_workers as (
    select * from {{ scoped(ref('labour_profiles')) }}
    where
        age >= 90
        and (labour_profile = 'user' or {{ setting('economy.open_band', 'varchar') }} = 'flat')
)

{{ caution(
    results,
    'mortality_forecast_falls',
    "'It rests on a forecast in which life expectancy falls, by ' || round(-min(gain), 1)
    || ' years, as a bad spell is carried on. This is no cost of living longer: fit other years.'",
    'forecasts',
    'gain < 0',
    year='null'
) }}
union all
{{ caution(
    results,
    'mortality_forecast_runs_away',
    "'It rests on a forecast in which life expectancy reaches ' || round(max(highest))::integer
    || ' by ' || max(last_year) || ', as a spell of fast gains is carried on. Fit other years.'",
    'forecasts',
    'highest > 102 + greatest(last_year - 2100, 0) / 5',
    year='null'
) }}
union all
{{ caution(
    results,
    'exceptional_migration_held',
    "'Net migration of ' || round(max(migration_rate))::integer || ' per 1,000 a year is held for '
    || 'ever, which no country has kept up. Choose another base year, or average over more years.'",
    'starts',
    'abs(migration_rate) > 20',
    year='null'
) }}
union all
{{ caution(
    results,
    'population_out_of_bounds',
    "'Constant fertility and migration take the population to '
    || format('{:.3g}', arg_max(times_base, abs(ln(times_base)))) || ' times its first size. '
    || 'The ratios follow from that assumption; the counts are no forecast.'",
    'paths',
    'times_base not between 1 / 100 and 100'
) }}
union all
{{ caution(
    'labour_profiles',
    'open_band_contradicted',
    "'An open age band states a rate ' || round(100 * max(open_band_excess), 1) || ' points above '
    || 'what its narrower bands allow, as when a survey stops at 74. The narrower ones are kept.'",
    ref('int_longevity_results'),
    'open_band_excess > 0.02',
    year='null'
) }}
union all
{{ caution(
    'labour_profiles',
    'work_past_90_as_given',
    "'Up to ' || round(max(participation_rate))::integer || '% of people over 90 are in the labour '
    || 'force, because the labour file says so or economy.open_band is flat.'",
    'oldest_workers',
    'participation_rate > 2',
    year='null'
) }}
