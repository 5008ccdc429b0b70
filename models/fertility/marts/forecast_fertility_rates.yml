models:
  - name: forecast_fertility_rates
    description: >-
      One row per place, year and age at which women have children: the rates behind the median of
      fertility_forecast.
    config:
      meta:
        needs: >-
          an observed year of fertility by age, or population by age and a WPP dataset to borrow
          fertility from
        rows_from: [fertility_paths]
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
      - name: age
        description: Age of the mother in completed years.
      - name: fertility_rate
        description: Births per woman of this age in the year.
