{{ places_missing(
    'ageing_decomposition',
    'It needs population, deaths and a threshold below the open age, in consecutive years.'
) }}
