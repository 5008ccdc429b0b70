{{ quantiles_by_age('migration_by_age', 'year - 5 as start_year, year') }}
