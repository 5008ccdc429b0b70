models:
  - name: int_region_members
    description: >-
      One row per country and whole that is summed from it: the world, or a region or subregion that
      has no population by age of its own. The countries in hand must hold 99.9% of its people.
