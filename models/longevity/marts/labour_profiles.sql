with profiles as (
    {{ unnested(
        ref('int_longevity_results'),
        'profile',
        ['labour_profile', 'employment_source', 'hours_source']
    ) }}
)

select
    {{ place_columns() }},
    sex,
    age,
    100 * participation as participation_rate,
    100 * employment as employment_rate,
    weekly_hours,
    participation * employment * weekly_hours as hours_per_person,
    labour_profile,
    employment_source,
    hours_source
from profiles
inner join {{ ref('locations') }} using (dataset, location_id)
