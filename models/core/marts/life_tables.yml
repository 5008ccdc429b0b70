models:
  - name: life_tables
    description: >-
      One row per place, year, sex and age: period life tables. The source's own are used where
      it gives them.
    config:
      meta:
        needs: death rates, or deaths and a population, by age
    data_tests:
      - groups_satisfy:
          name: life_tables_are_whole
          description: A life table lacks an age or has one twice.
          arguments:
            by: [dataset, location_id, year, sex]
            rules:
              each age once: count(*) = max(age) + 1 and 2 * sum(age) = max(age) * (max(age) +
                1)
      - rows_satisfy:
          name: life_tables_are_consistent
          description: The columns of a life table contradict each other.
          arguments:
            rules:
              qx is a probability: qx between 0 and 1
              # In the UN's open row for an aggregate, dx counts only the first year's deaths. The
              # row's rate and years lived must still account for every survivor.
              deaths are survivors times qx: >-
                abs(dx - lx * qx) <= 2
                or (qx = 1 and dx between 0 and lx and abs(person_years * mx - lx) <= 2)
              life expectancy is possible: ex between 0 and 200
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
        description: female, male or both.
      - name: age
        description: "{{ doc('age') }}"
      - name: mx
        description: "{{ doc('mx') }}"
      - name: qx
        description: "{{ doc('qx') }}"
      - name: ax
        description: "{{ doc('ax') }}"
      - name: lx
        description: "{{ doc('lx') }}"
      - name: dx
        description: >-
          {{ doc('dx') }} In the UN's own tables for regions and the world, the open age group has
          only the deaths of its first year, and so fewer than lx.
      - name: person_years
        description: "{{ doc('person_years') }}"
      - name: ex
        description: "{{ doc('ex') }}"
      - name: is_projection
        description: "{{ doc('is_projection') }}"
      - name: is_graduated
        description: "{{ doc('is_graduated') }}"
      - name: is_smoothed
        description: >-
          True where the rate comes from Kannisto's curve or from other years, for want of deaths.
      - name: is_from_source
        description: True where the source gives the whole table.
