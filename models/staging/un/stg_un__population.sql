{{ persons_by_sex(
    source('raw', 'un_population'), 'dataset, location_id, year, age, is_mid_year', 'population'
) }}
