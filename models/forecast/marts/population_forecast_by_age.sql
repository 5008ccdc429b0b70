{{ quantiles_by_age('population_by_age', 'year') }}
