seeds:
  - name: hmd_parts
    description: One row per part or variant of a country in the HMD, with the country's UN code.
