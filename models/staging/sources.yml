sources:
  - name: raw
    description: What the readers in agewise.sources load, in the units of the files.
    tables:
      - name: un_locations
      - name: un_population
      - name: un_deaths
      - name: un_life_tables
      - name: un_fertility
      - name: un_indicators
      - name: un_grouped
      - name: wpp_locations
      - name: wpp_tables
      - name: hmd_tables
      - name: hmd_life_tables
      - name: hmd_grouped_tables
      - name: tidy_tables
      - name: break_flags
  - name: meta
    description: What agewise records of its builds.
    tables:
      - name: sources
