models:
  - name: stg_flows__bilateral
    description: >-
      One row per five-year period, origin, destination and sex. Sex is null for both sexes
      together. A period can have rows of both kinds, which must not be added up.

unit_tests:
  - name: overlapping_flow_files_are_not_added_up
    description: The file with more countries wins. Types of move are summed; stayers are not flows.
    model: stg_flows__bilateral
    given:
      - input: "source('raw', 'bilateral_flows')"
        format: csv
        rows: |
          source_id,start_year,origin_id,destination_id,sex,move_type,migrants
          1,2000,4,8,both,all,900
          2,2000,4,8,both,outward,10
          2,2000,4,8,both,return,5
          2,2000,8,4,both,outward,7
          2,2000,8,8,both,outward,99
          3,2000,4,8,male,all,6
    expect:
      rows:
        - {origin_id: 4, end_year: 2005, sex: null, migrants: 15}
        - {origin_id: 8, end_year: 2005, sex: null, migrants: 7}
        - {origin_id: 4, end_year: 2005, sex: male, migrants: 6}
