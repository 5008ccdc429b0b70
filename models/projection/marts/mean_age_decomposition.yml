models:
  - name: mean_age_decomposition
    description: >-
      One row per place and calendar year: the change in mean age and its causes, by the method of
      Preston, Himes and Eggers. Sum the rows for any longer period.
    config:
      meta:
        needs: population by age in consecutive years, and deaths or death rates
    data_tests:
      - unique_key:
          name: mean_age_decomposition_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, start_year]
      - parts_sum_to_total:
          name: causes_sum_to_the_change_in_mean_age
          description: The causes do not sum to the change in mean age.
          arguments:
            parts: [births, mortality, migration, unexplained]
            total: total
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: start_year
        description: The period starts on 1 January of this year.
      - name: end_year
        description: The period ends on 1 January of this year.
      - name: total
        description: Change in mean age, in years.
      - name: births
        description: Effect of differences in the number of births between successive cohorts.
      - name: mortality
        description: Effect of differences in their survival since birth.
      - name: migration
        description: Effect of differences in their net migration since birth.
      - name: unexplained
        description: >-
          What cannot be traced: the differences that cohorts already had when the data begin,
          changes of territory, and cohorts that were once empty.
      - name: traced_share
        description: Per cent of people whose cohort is followed from birth.
      - name: form
        description: >-
          full_history if traced_share is at least 99, else preston_stokes: older cohorts are
          followed only from the first year of the data.
      - name: is_projection
        description: "{{ doc('is_projection') }}"
      - name: is_graduated
        description: "{{ doc('is_graduated') }}"
