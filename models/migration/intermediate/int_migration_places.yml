models:
  - name: int_migration_places
    description: One row per country, with its sex shares and the settings that apply to it.

unit_tests:
  - name: flows_by_sex_come_before_patterns_and_are_averaged_with_a_half
    model: int_migration_places
    given:
      - input: "ref('locations')"
        rows:
          - {dataset: d, location_id: 1, location_name: A, is_aggregate: false}
          - {dataset: d, location_id: 2, location_name: B, is_aggregate: false}
          - {dataset: d, location_id: 3, location_name: C, is_aggregate: false}
          - {dataset: d, location_id: 900, location_name: World, is_aggregate: true}
      - input: "ref('stg_flows__bilateral')"
        rows:
          - {origin_id: 9, destination_id: 1, sex: female, migrants: 25}
          - {origin_id: 9, destination_id: 1, sex: male, migrants: 75}
          - {origin_id: 9, destination_id: 1, sex: null, migrants: 900}
      - input: "ref('stg_flows__patterns')"
        rows:
          - {location_id: 1, female_share_immigration: 0.9, female_share_emigration: 0.75}
          - {location_id: 2, female_share_immigration: 0.125, female_share_emigration: 1}
    expect:
      rows:
        - {location_id: 1, female_share_immigration: 0.375, female_share_emigration: 0.625}
        - {location_id: 2, female_share_immigration: 0.3125, female_share_emigration: 0.75}
        - {location_id: 3, female_share_immigration: 0.5, female_share_emigration: 0.5}
