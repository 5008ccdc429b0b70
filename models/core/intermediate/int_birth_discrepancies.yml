models:
  - name: int_birth_discrepancies
    description: >-
      One row per place and pair that disagrees in some year, among its fertility rates, its counted
      births and its infants. The text is that of the worst year.
    data_tests:
      - has_no_findings:
          name: rates_births_and_infants_agree
          description: >-
            Fertility rates, births and infants disagree, and the difference will show as migration.
            Are the rates shares that add up to 1, or are the births of one sex or another place?
          config:
            severity: warn

unit_tests:
  - name: only_differences_beyond_chance_and_migration_are_found
    description: >-
      Place 1 agrees, and so does the village 2. The rates of 3 are 30% too low for its births, those
      of 4 are shares, and the births of 5 are its girls alone.
    model: int_birth_discrepancies
    given:
      - input: "ref('locations')"
        format: csv
        rows: |
          dataset,location_id,is_release
          a,1,false
          a,2,false
          a,3,false
          a,4,false
          a,5,false
      - input: "ref('int_births')"
        format: csv
        rows: |
          dataset,location_id,year,births_source,births,counted_births,births_from_rates,births_from_infants
          a,1,2020,source,50000,50000,50400,52000
          a,2,2020,source,8,8,9,14
          a,3,2020,source,85,85,60,80
          a,4,2020,fertility,12511,,12511,26024
          a,5,2020,source,24000,24000,,50000
    expect:
      rows:
        - location_id: 3
          text: its fertility rates give 60 births in 2020, against 85 that are counted.
        - location_id: 4
          text: its fertility rates give 12,511 births in 2020, against 26,024 that its infants imply.
        - location_id: 5
          text: its source counts 24,000 births in 2020, against 50,000 that its infants imply.
