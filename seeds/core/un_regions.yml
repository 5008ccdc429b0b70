seeds:
  - name: un_regions
    description: One row for the world, and for each of the UN's regions and subregions.
