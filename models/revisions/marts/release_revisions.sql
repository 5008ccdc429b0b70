{% set totals = [
    'population', 'births', 'deaths', 'net_migration', 'tfr', 'sex_ratio_at_birth', 'e0'
] %}
{% set ageing = [
    'poat', 'poadr', 'oadr', 'mean_age', 'median_age', 'share_0_14', 'share_15_64', 'share_65_plus',
    'share_80_plus', 'share_prospective_old', 'working_age_population', 'old_age_population'
] %}

-- A fictional world shares the code 900 with the real one, and nothing else.
with releases as (
    select
        dataset,
        bool_or(is_fictional) as is_fictional,
        row_number() over (
            partition by bool_or(is_fictional) order by max(last_observed_year), dataset
        ) as release_number
    from {{ ref('locations') }}
    where is_release
    group by dataset
),

pairs as (
    select
        later.dataset,
        earlier.dataset as previous_dataset,
        (later.release_number - earlier.release_number)::integer as releases_back
    from releases as later
    inner join releases as earlier
        on
            later.is_fictional = earlier.is_fictional
            and later.release_number > earlier.release_number
),

figures as (
    {% for mart, names in (('annual_totals', totals), ('ageing_indicators', ageing)) %}
    select
        {{ place_columns() }},
        year,
        is_projection,
        is_graduated,
        unnest({{ names }}) as indicator,
        unnest([{{ names | join(', ') }}]) as value
    from {{ ref(mart) }}
    union all
    {% endfor %}
    select
        {{ place_columns() }},
        year,
        is_projection,
        is_graduated,
        'e' || age || case when sex = 'both' then '' else '_' || sex end as indicator,
        ex as value
    from {{ ref('life_tables') }}
    where age in (0, 65) and (age = 65 or sex <> 'both')
),

compared as (
    select * from figures
    where
        value is not null
        and dataset in (
            select pairs.dataset from pairs
            union all
            select pairs.previous_dataset from pairs
        )
)

select
    later.dataset,
    later.location_id,
    later.location_name,
    later.iso3,
    pairs.previous_dataset,
    later.year,
    later.indicator,
    earlier.value as previous_value,
    later.value,
    later.value - earlier.value as change,
    pairs.releases_back,
    earlier.is_projection as was_projection,
    later.is_projection,
    later.is_graduated or earlier.is_graduated as is_graduated
from compared as later
inner join pairs on later.dataset = pairs.dataset
inner join compared as earlier
    on
        pairs.previous_dataset = earlier.dataset
        and later.location_id = earlier.location_id
        and later.year = earlier.year
        and later.indicator = earlier.indicator
order by later.dataset, pairs.previous_dataset, later.location_id, later.indicator, later.year
