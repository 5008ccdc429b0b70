models:
  - name: int_migration_means
    description: >-
      One row per country, family and direction: the parameters that years without a fit tend to.
      They are the country's recent mean, else the cross-country mean, else the defaults.

unit_tests:
  - name: each_place_takes_the_best_mean_there_is
    description: >-
      Place 1 fits well, and its fit of 1990 is too old to count. Place 2 fits badly, so it takes
      the mean of the good receivers, or the defaults while there is no good sender.
    model: int_migration_means
    given:
      - input: "ref('int_migration_places')"
        rows:
          - {dataset: d, location_id: 1}
          - {dataset: d, location_id: 2}
      - input: "ref('int_migration_fitted_years')"
        format: csv
        rows: |
          dataset,location_id,year,family,direction,population,net_rate,counterflow,m,mu_immigration,relative_error
          d,1,1990,low_dependency,receiving,1000000,0,0.5,0.5,40,10
          d,1,2019,low_dependency,receiving,1000000,0,0.5,0.5,20,10
          d,1,2020,low_dependency,receiving,1000000,0,0.5,0.5,24,30
          d,2,2020,low_dependency,receiving,1000000,0,0.5,0.5,35,95
      - input: "ref('migration_families')"
        rows:
          - {family: low_dependency, mu2: 17}
      - input: "ref('migration_patterns')"
        rows:
          - {pattern: sending, migrants: immigration, shift: 1}
          - {pattern: receiving, migrants: immigration, shift: -1}
    expect:
      format: csv
      rows: |
        location_id,direction,mean_mu_immigration,parameter_source,has_poor_data
        1,receiving,22,recent_mean,false
        1,sending,22,recent_mean,false
        2,receiving,22,cross_country_mean,true
        2,sending,18,default,true
