with years as (
    select * from {{ ref('int_births') }}
    inner join {{ ref('locations') }} using (dataset, location_id)
    where not is_release
),

-- Infants also come and go, and a small place's do so by chance.
comparisons as (
    select
        dataset,
        location_id,
        location_name,
        year,
        'its fertility rates give' as claim,
        births_from_rates as claimed,
        'that are counted' as evidence,
        counted_births as evident,
        3 + 0.1 * counted_births as tolerance
    from years
    union all
    select
        dataset,
        location_id,
        location_name,
        year,
        if(births_source = 'source', 'its source counts', 'its fertility rates give') as claim,
        births as claimed,
        'that its infants imply' as evidence,
        births_from_infants as evident,
        3 + 3 * sqrt(births) + 0.2 * greatest(births, births_from_infants) as tolerance
    from years
),

discrepancies as (
    select
        *,
        (abs(claimed - evident) / tolerance, year) as severity
    from comparisons
    where abs(claimed - evident) > tolerance
)

select
    dataset,
    location_id,
    'births_disagree' as reason,
    min(year) as first_year,
    max(year) as last_year,
    format(
        '{} {:,} births in {}, against {:,} {}.',
        claim,
        arg_max(claimed, severity)::bigint,
        arg_max(year, severity),
        arg_max(evident, severity)::bigint,
        evidence
    ) as text,
    format('{} ({}): {}', location_name, dataset, text) as message
from discrepancies
group by dataset, location_id, location_name, claim, evidence
