models:
  - name: migration_errors
    description: >-
      One row per country, year with observed flows, and method: how far the method, given the
      observed net total, is from observed net migration by sex and age.
    config:
      meta:
        rows_from: [stg_flows__observed]
        needs: a file of observed flows by age and sex for one of its countries and years
    data_tests:
      - unique_key:
          name: migration_errors_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, year, method]
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: year
        description: Calendar year.
      - name: method
        description: >-
          fitted (the best row of migration_schedules), default (the Western standard's default
          parameters), observed_profile (whose mean includes this year), or naive (the Western
          standard scaled by the net total).
      - name: error
        description: >-
          Root mean square difference in persons, over the sexes and the observed age groups up to
          75.
      - name: relative_error
        description: >-
          The error per 100 of the root mean square of observed net migration. Null if that is
          zero.
