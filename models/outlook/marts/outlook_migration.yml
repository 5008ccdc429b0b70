models:
  - name: outlook_migration
    description: >-
      One row per place, future year, sex and single age: the outlook's net migrants.
    config:
      meta:
        needs: population and deaths by age and sex in consecutive years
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
        description: The calendar year of the events, from the first unobserved one to 2150.
      - name: basis
        description: source, agewise or constant, as in marts.outlook.
      - name: sex
        description: female or male.
      - name: age
        description: The age reached at the end of the year. The last age is the open group.
      - name: net_migration
        description: Immigrants less emigrants, in persons.
