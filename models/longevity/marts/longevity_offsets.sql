with offsets as (
    {{ unnested(ref('int_longevity_results'), 'offsets') }}
)

select
    {{ place_columns() }},
    lever,
    change,
    case lever
        when 'migration' then 'net migrants a year per 1,000 of the base population'
        when 'fertility' then 'births per woman'
        when 'productivity_growth' then 'percentage points a year'
        else 'per cent'
    end as unit,
    change is not null as is_possible,
    share_cancelled,
    case
        when change is not null then null
        when lever like 'participation%'
            then 'No participation between none and all, at the ages that work, cancels the effect.'
        else 'No change within the limits searched cancels the effect.'
    end as reason
from offsets
inner join {{ ref('locations') }} using (dataset, location_id)
