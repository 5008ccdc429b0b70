models:
  - name: stg_un__grouped
    description: >-
      One row per place, measure, sex, year or period, age group and date of count, from the UN's
      five-year files. Counts are persons, and events are totals of the whole period. Fertility is
      births per woman a year, and the sex ratio boys per girl. Totals have no age.
