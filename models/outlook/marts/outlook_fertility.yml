models:
  - name: outlook_fertility
    description: >-
      One row per place, future year and age at which women give birth: the outlook's fertility
      rates.
    config:
      meta:
        needs: fertility by age, its own or from a WPP release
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
      - name: age
        description: The mother's age in completed years.
      - name: fertility_rate
        description: Births per woman and year.
