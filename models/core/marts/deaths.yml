models:
  - name: deaths
    description: >-
      One row per place, year, sex and age at death. Where a source has only rates, deaths are
      rate times exposure. In UN countries with under 100 deaths a year, the rates undo the rounding
      to whole persons.
    config:
      meta:
        needs: deaths, or death rates and a population, by age
    data_tests:
      - groups_satisfy:
          name: deaths_has_each_age_once
          description: A year lacks an age, or has one twice.
          arguments:
            by: [dataset, location_id, year, sex]
            rules:
              each age once: count(*) = max(age) + 1 and 2 * sum(age) = max(age) * (max(age) +
                1)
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
        description: "{{ doc('sex') }}"
      - name: age
        description: "{{ doc('age') }}"
      - name: deaths
        description: Persons who died in the year at this age.
      - name: exposure
        description: >-
          Years lived at this age in the year. Null where there is no population to give it.
      - name: is_projection
        description: "{{ doc('is_projection') }}"
      - name: is_graduated
        description: "{{ doc('is_graduated') }}"
