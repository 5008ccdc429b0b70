{{ places_missing(
    'migration_by_age',
    'It needs a population and net migration, given or as a residual, for the same year.',
    places=ref('int_migration_places'),
    rows=ref('int_migration_years')
) }}
