models:
  - name: int_graduated_series
    description: >-
      One row per place, year and sex of a five-year release, with lists by single age.
