seeds:
  - name: un_countries
    description: >-
      One row per country of WPP 2022 and 2024, with its subregion and region (UN Population
      Division). `people` is its population of 2020 to two digits, which serves only to tell whether
      the countries in a dataset make up a region.
