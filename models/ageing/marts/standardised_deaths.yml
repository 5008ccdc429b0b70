models:
  - name: standardised_deaths
    description: >-
      One row per place and year: its deaths, and their effect on POADR, had it a standard age
      structure. The paper's standard is the United Arab Emirates in 1990.
    config:
      meta:
        needs: population and deaths or death rates by age
        batched: true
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
      - name: deaths
        description: Deaths in the year.
      - name: standardised_deaths
        description: >-
          Deaths with the place's own size and death rates and the standard's age structure.
      - name: share_due_to_age_structure
        description: >-
          Per cent of deaths that would not occur under the standard. Negative for a younger population.
      - name: deaths_effect
        description: Effect of deaths on POADR in this year, in percentage points.
      - name: standardised_deaths_effect
        description: >-
          The same with the place's own rates and threshold and the standard's age structure.
      - name: standard_place
        description: The place whose age structure is the standard.
      - name: standard_year
        description: The year of that age structure.
      - name: is_projection
        description: "{{ doc('is_projection') }}"
      - name: is_graduated
        description: "{{ doc('is_graduated') }}"
