models:
  - name: int_graduated_fertility
    description: >-
      One row per place, calendar year and single age of mother, from five-year rates.
