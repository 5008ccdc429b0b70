select
    dataset,
    location_id,
    indicator as measure,
    variant,
    sex,
    if(end_year = start_year, 5, end_year - start_year) as step,
    -- An annual count is for 31 December, so it is the count of the next 1 January.
    if(indicator = 'population', end_year, start_year) as start_year,
    end_year,
    age,
    age_span,
    case
        when indicator in ('population', 'births', 'deaths', 'net_migration')
            then {{ persons('value') }}
        when indicator = 'fertility_share' then value / 100
        else value
    end as value,
    is_projection,
    -- Before WPP 2022 the five-year tables were the only ones, and had no 5 in their names.
    not is_mid_year as has_new_name
from {{ source('raw', 'wpp_tables') }}
