models:
  - name: stg_labour__rates
    description: >-
      One row per source, place, measure, year, sex and age band. Bands may overlap. A null
      place or year stands for all, and a null last age for an open band.
