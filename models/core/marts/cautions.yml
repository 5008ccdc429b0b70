models:
  - name: cautions
    description: >-
      One row per place, mart and reason: why a published figure needs care, or was withheld. They
      are limits of the data or the method.
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: mart
        description: The table whose figures are meant.
      - name: reason
        description: A short code, the same for every place with this caution.
      - name: first_year
        description: First year affected. Null where the mart has no years.
      - name: last_year
        description: Last year affected. Years between the two may be sound.
      - name: explanation
        description: The cause in words, with this place's own figures.
