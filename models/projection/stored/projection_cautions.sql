{% set stable_marts = ['stable_populations', 'stable_age_structures'] %}
{% set mean_age_marts = ['mean_age_decomposition', 'mean_age_decomposition_by_decade'] %}

with projected as (
    select
        *,
        population / nullif(max(population) filter (where scenario = 'actual') over same_year, 0)
            as times_actual
    from {{ scoped(ref('counterfactuals')) }}
    window same_year as (partition by dataset, location_id, base_year, year)
),

with_threshold as (
    select * from projected
    where poat is not null
),

indicators as (
    select * from {{ scoped(ref('ageing_indicators')) }}
),

mortality as (
    select
        dataset,
        location_id,
        year,
        median(e0) over (
            partition by dataset, location_id order by year
            range between 10 preceding and 10 following
        ) - e0 as years_lost
    from {{ scoped(ref('annual_totals')) }}
    where e0 is not null
),

base_years as (
    select * from projected
    inner join mortality using (dataset, location_id, year)
    where year = base_year
),

limits as (
    select
        stable.*,
        indicators.population,
        mortality.years_lost
    from {{ scoped(ref('stable_populations')) }} as stable
    inner join indicators using (dataset, location_id, year)
    left join mortality using (dataset, location_id, year)
),

changes as (
    select
        changes.*,
        indicators.year,
        indicators.population
    from {{ scoped(ref('mean_age_decomposition')) }} as changes
    inner join indicators
        on
            changes.dataset = indicators.dataset
            and changes.location_id = indicators.location_id
            and changes.start_year = indicators.year
)

{{ catastrophe_caution('counterfactuals', 'with_threshold') }}
union all
{{ small_population_caution('counterfactuals', 'projected') }}
union all
{{ small_population_caution(stable_marts, 'limits') }}
union all
{{ small_population_caution(mean_age_marts, 'changes') }}
union all
{{ caution(
    'counterfactuals',
    'base_year_is_a_crisis',
    "'Life expectancy in the base year was ' || round(max(years_lost))::integer || ' years below '
    || 'that of the years around it, and constant_mortality holds it. Choose another base year.'",
    'base_years',
    'years_lost > 5'
) }}
union all
{{ caution(
    'counterfactuals',
    'far_from_the_record',
    "'Under ' || arg_max(scenario, abs(ln(times_actual + 1e-9))) || ' the population comes to '
    || format('{:.3g}', arg_max(times_actual, abs(ln(times_actual + 1e-9))))
    || ' times the actual one. That follows from the assumption, but no population would keep to it.'",
    'projected',
    'times_actual not between 1 / 100 and 100'
) }}
union all
{{ caution(
    stable_marts,
    'crisis_held_for_ever',
    "'Life expectancy was up to ' || round(max(years_lost))::integer || ' years below that of the '
    || 'years around. The stable population of such a year is that of a crisis without end.'",
    'limits',
    'years_lost > 10 or net_reproduction_rate < 0.2'
) }}
union all
{{ caution(
    stable_marts,
    'stationary_size_is_remote',
    "'Fertility so near replacement, or immigration so high, gives a stationary population of up to '
    || round(max(stationary_population / population))::bigint
    || ' times that of the year. It would take many centuries to reach.'",
    'limits',
    'stationary_population > 100 * population'
) }}
union all
{{ caution(
    mean_age_marts,
    'age_structure_jumps',
    "'Migration or untraced cohorts move the mean age by up to '
    || round(max(greatest(abs(migration), abs(unexplained))), 1)
    || ' years in one year. That may be a break in the counts, which the causes then inherit.'",
    'changes',
    'greatest(abs(migration), abs(unexplained)) > 1'
) }}
