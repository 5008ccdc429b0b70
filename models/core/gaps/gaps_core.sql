{{ places_missing('population', 'The source has no population by age for this place.', 'age = 0') }}
union all
{{ places_missing(
    'life_tables', 'The source has no death rates, or too few deaths, for this place.', 'age = 0'
) }}
