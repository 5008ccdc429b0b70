models:
  - name: int_migration_parameters
    description: >-
      One row per country, year and family: the year's own fit, else the country's recent mean,
      else the cross-country mean, else the defaults.

unit_tests:
  - name: each_year_takes_the_best_parameters_there_are
    description: >-
      Place 1 fits well, and its fit of 1990 is too old to count. Place 2 fits badly, so it is
      projected with the mean of the good receivers, or the defaults while there is no good sender.
    model: int_migration_parameters
    given:
      - input: "ref('int_migration_places')"
        rows:
          - {dataset: d, location_id: 1}
          - {dataset: d, location_id: 2}
      - input: "ref('int_migration_years')"
        format: csv
        rows: |
          dataset,location_id,year,net_migration,population,is_projection
          d,1,1990,10,1000000,false
          d,1,2019,10,1000000,false
          d,1,2020,10,1000000,false
          d,1,2021,10,1000000,true
          d,2,2020,10,1000000,false
          d,2,2021,10,1000000,true
          d,2,2022,-10,1000000,true
      - input: "ref('int_migration_fits')"
        format: csv
        rows: |
          dataset,location_id,start_year,end_year,family,mu_immigration,relative_error
          d,1,1990,1991,low_dependency,40,10
          d,1,2019,2020,low_dependency,20,10
          d,1,2020,2021,low_dependency,24,30
          d,2,2020,2021,low_dependency,35,95
      - input: "ref('migration_families')"
        rows:
          - {family: low_dependency, mu2: 17}
      - input: "ref('migration_patterns')"
        rows:
          - {pattern: sending, migrants: immigration, shift: 1}
    expect:
      format: csv
      rows: |
        location_id,year,mu_immigration,parameter_source,has_poor_data
        1,1990,40,optimised,false
        1,2019,20,optimised,false
        1,2020,24,optimised,false
        1,2021,22,recent_mean,false
        2,2020,35,optimised,true
        2,2021,22,cross_country_mean,true
        2,2022,18,default,true
