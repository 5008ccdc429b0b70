{{ persons_by_sex(source('raw', 'un_deaths'), 'dataset, location_id, year, age', 'deaths') }}
