models:
  - name: fertility_forecast
    description: >-
      One row per place and year, from the year after its last observed fertility to 2150: our own
      forecast, whatever its source projects.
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
      - name: tfr
        description: "Births per woman: the median forecast."
      - name: tfr_lower_80
        description: Lower bound of the 80% interval of the TFR that will be recorded.
      - name: tfr_upper_80
        description: Upper bound of the 80% interval.
      - name: tfr_lower_95
        description: Lower bound of the 95% interval.
      - name: tfr_upper_95
        description: Upper bound of the 95% interval.
      - name: mean_age_at_birth
        description: The mean age of mothers under the year's rates, in years.
      - name: sex_ratio_at_birth
        description: Boys born per girl.
      - name: starting_tfr
        description: >-
          The level that the forecast starts from: the TFR of the last observed year or period,
          without chance and passing shocks.
