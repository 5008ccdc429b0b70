models:
  - name: forecast_life_tables
    description: >-
      One row per country, year, sex and single age: the period life table behind the central
      forecast of life expectancy, from the last year fitted.
    config:
      meta:
        needs: death rates by age and sex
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
        description: "{{ doc('year') }}"
      - name: sex
        description: female or male.
      - name: age
        description: Completed years. The last age is the open group.
      - name: mx
        description: Deaths per person-year.
      - name: qx
        description: The probability of dying at this age.
      - name: lx
        description: Survivors to this age, of 100,000 born.
      - name: ex
        description: Period life expectancy at this age, in years.
      - name: model
        description: pooled or common_factor.
