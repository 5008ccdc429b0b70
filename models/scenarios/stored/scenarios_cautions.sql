{% set marts = ['scenario_indicators', 'scenario_population', 'scenario_decomposition'] %}
{% set names = "string_agg(distinct scenario, ', ' order by scenario)" %}

with years as (
    select
        dataset,
        location_id,
        scenario,
        year,
        unmet_emigration,
        -- The horizon has no events, so it takes the year that led to it.
        coalesce(is_target_met, lag(is_target_met) over variant_years) as is_target_met,
        list_sum(net_migration) as net_migration,
        list_sum(female) + list_sum(male) as population,
        max(population) filter (where variant = 'baseline')
            over (partition by dataset, location_id, scenario, year) as baseline_population
    from {{ scoped(ref('int_scenario_years')) }}
    window variant_years as (partition by dataset, location_id, scenario, variant order by year)
)

{{ caution(
    marts,
    'emigrants_run_out',
    "'Under ' || " ~ names ~ " || ', some ages have fewer people than are meant to leave. They are '
    || 'emptied, and up to ' || round(max(unmet_emigration))::bigint || ' emigrants a year are '
    || 'missing from the total.'",
    'years',
    'unmet_emigration > 1 + 0.001 * population'
) }}
union all
{{ caution(
    marts,
    'replacement_out_of_reach',
    "'Under ' || " ~ names ~ " || ', the ratio ends above its target, or is held only by net '
    || 'migration of a tenth of the population in a year, or ten times the baseline population.'",
    'years',
    'not is_target_met or (is_target_met
    and (abs(net_migration) > 0.1 * population or population > 10 * baseline_population))'
) }}
