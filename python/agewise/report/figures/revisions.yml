- id: revisions
  title: Since the previous release
  introduction: >-
    Each release of World Population Prospects revises the past as well as the future. These charts
    set this one against the release before it in the warehouse.
  figures:
    - id: largest-revisions
      title: The largest revisions
      units: This release less the previous one, in the unit of the measure shown
      note: The 15 countries and areas with the largest change, up or down.
      needs: [release_revisions]
      if_empty: It needs an earlier release with the same countries.
      sql: |-
        select indicator, year, location_id, locations.location_name, previous_dataset,
            previous_value, value, change, is_projection, revisions.is_graduated
        from marts.release_revisions as revisions
        join marts.locations using (dataset, location_id)
        where {{ chosen }} and releases_back = 1 and is_country
            and (year % 10 = 0 or year = last_observed_year)
            and indicator in ('poadr', 'oadr', 'poat', 'e0', 'e65', 'tfr',
                'population', 'births', 'deaths', 'net_migration')
        qualify row_number() over (
            partition by indicator, year order by abs(change) desc, location_id
        ) <= 15
        order by indicator, year, change desc, location_id
      chart:
        kind: revisions
        label: location_name
        controls:
          - &indicator
            column: indicator
            label: Show
            labels:
              poadr: POADR, per 100
              oadr: OADR, per 100
              poat: Old-age threshold, years
              e0: Life expectancy at birth, years
              e65: Life expectancy at 65, years
              tfr: Births per woman
              population: Population, persons
              births: Births a year
              deaths: Deaths a year
              net_migration: Net migrants a year
          - {column: year, label: Year, is_slider: true}

    - id: world-revisions
      title: The world in both releases
      units: In the unit of the measure shown
      needs: [release_revisions]
      if_empty: It needs world totals in this release and in an earlier one.
      sql: |-
        select indicator, year, previous_dataset, previous_value, value,
            is_projection, is_graduated,
            'The previous release is ' || previous_dataset || '.' as remark
        from marts.release_revisions
        where {{ chosen }} and releases_back = 1 and location_id = 900
            and indicator in ('poadr', 'oadr', 'poat', 'e0', 'e65', 'tfr',
                'population', 'births', 'deaths')
        order by indicator, year
      chart:
        kind: lines
        x: year
        height: 330
        controls: [*indicator]
        series:
          - {column: previous_value, label: Previous release, colour: grey, dash: dashed}
          - {column: value, label: This release, colour: blue}
