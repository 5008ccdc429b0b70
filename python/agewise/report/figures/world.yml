- id: places
  title: Places
  introduction: >-
    The old-age dependency ratio (OADR) counts people as old from 65. The prospective ratio (POADR)
    counts them from the threshold: the age at which they have {remaining_years} years left to live.
  figures:
    - id: latest
      title: The latest estimates
      units: Persons on 1 January; ages in years; ratios per 100 of working age
      is_wide: true
      needs: [locations]
      extras:
        ageing_indicators: {column: year, missing: There are no indicators.}
      sql: |-
        select location_id, location_name, iso3, region,
            if(is_country, 'country', if({{ is_group }}, 'group', 'part')) as kind,
        {% if 'ageing_indicators' in marts %}
            year, population, median_age, share_65_plus, poat, oadr, poadr
        from marts.locations
        left join (
            select distinct on (location_id) * exclude (location_name, iso3)
            from marts.ageing_indicators
            where {{ chosen }} and not is_projection
            order by location_id, poadr is null, population is null, year desc
        ) using (dataset, location_id)
        {% else %}
        from marts.locations
        {% endif %}
        where {{ chosen }}
        order by location_name, location_id
      chart:
        kind: table
        controls:
          - column: kind
            label: Show
            labels: {country: Countries and areas, group: Regions and groups, part: Parts of countries}
        columns:
          - {column: location_name, label: Place}
          - {column: poadr, label: POADR, digits: 1}
          - {column: oadr, label: OADR, digits: 1}
          - {column: poat, label: Threshold, digits: 1}
          - {column: median_age, label: Median age, digits: 1}
          - {column: share_65_plus, label: "65+, %", digits: 1}
          - {column: population, label: Population, digits: 0}
          - {column: year, label: Year, digits: 0}
          - {column: region, label: Region}

- id: side-by-side
  title: Places side by side
  introduction: Choose an indicator, and see it on the map or for a few places over time.
  figures:
    - id: map
      title: The world in one year
      units: &units Ages in years; ratios per 100 of working age; persons on 1 January
      note: >-
        Outlines are Natural Earth's. They imply no view on any border, and do not change with the year.
      is_wide: true
      needs: [ageing_indicators]
      if_empty: It needs the indicators of real countries.
      sql: |-
        select location_id, locations.location_name, year, round(poadr, 2) as poadr,
            round(oadr, 2) as oadr, round(poat, 2) as poat, round(median_age, 2) as median_age,
            round(share_65_plus, 2) as share_65_plus, round(population)::bigint as population,
            is_projection
        from marts.ageing_indicators
        join marts.locations using (dataset, location_id)
        where {{ chosen }} and is_country and not is_fictional and locations.iso3 is not null
            and coalesce(poat, population) is not null
        qualify year % 5 = 0 or year = max(year) filter (not is_projection) over ()
        order by location_id, year
      chart:
        kind: worldMap
        controls:
          - &indicators
            column: measure
            label: Indicator
            labels:
              poadr: POADR
              oadr: OADR
              poat: Old-age threshold
              median_age: Median age
              share_65_plus: Aged 65 and over, %
              population: Population
          - {column: year, label: Year, is_slider: true}

    - id: comparison
      title: Chosen places over time
      units: *units
      is_wide: true
      needs: [ageing_indicators]
      sql: |-
        select location_id, locations.location_name, is_country, year, round(poadr, 2) as poadr,
            round(oadr, 2) as oadr, round(poat, 2) as poat, round(median_age, 2) as median_age,
            round(share_65_plus, 2) as share_65_plus, round(population)::bigint as population,
            is_projection
        from marts.ageing_indicators
        join marts.locations using (dataset, location_id)
        where {{ chosen }} and coalesce(poat, population) is not null
        order by location_id, year
      chart:
        kind: comparison
        x: year
        digits: 1
        height: 360
        controls: [*indicators, {places: 5}]

- id: measures
  title: Two measures of ageing
  introduction: >-
    Where people live longer, the threshold lies above 65, and a population is younger than its
    ages suggest.
  figures:
    - id: ratios
      title: Chronological against prospective ageing
      units: Old people per 100 of working age
      note: Each mark is a country or area. Below the dashed line, the threshold is above 65.
      needs: [ageing_indicators]
      if_empty: It needs population and death rates by age.
      sql: |-
        select location_id, locations.location_name,
            coalesce(region, 'Countries and areas') as region, year,
            round(oadr, 2) as oadr, round(poadr, 2) as poadr, is_projection
        from marts.ageing_indicators
        join marts.locations using (dataset, location_id)
        where {{ chosen }} and not {{ is_group }}
            and oadr is not null and poadr is not null
        order by location_id, year
      chart:
        kind: scatter
        controls: [{column: year, label: Year, is_slider: true}]

    - id: trends
      title: The two ratios over time
      units: Old people per 100 of working age
      needs: [ageing_indicators]
      if_empty: It needs population by age.
      sql: |-
        -- Regions and groups, or the countries of a dataset that has none.
        select locations.location_name as place, year,
            round(oadr, 2) as oadr, round(poadr, 2) as poadr, is_projection
        from marts.ageing_indicators
        join marts.locations using (dataset, location_id)
        where {{ chosen }} and oadr is not null
        qualify {{ is_group }} = max({{ is_group }}) over ()
            and location_id = min(location_id) over (partition by is_country, place)
        order by all
      chart:
        kind: lines
        x: year
        digits: 1
        from_zero: true
        controls: [{column: place, label: Place, default: World}]
        series:
          - {column: oadr, label: OADR, colour: red}
          - {column: poadr, label: POADR, colour: blue}

- id: drivers
  title: What drives ageing
  introduction: >-
    The change in POADR is the sum of four effects: cohorts reaching age 15 and the threshold,
    deaths, the moving threshold, and migration. The method is Dörflinger's (2025).
  figures:
    - id: region-drivers
      title: Change in POADR by region
      units: Percentage points, endpoint weights
      note: Each region is treated as one population.
      is_wide: true
      needs: [ageing_decomposition]
      if_empty: This dataset has no regions with population and deaths by age.
      sql: |-
        select location_id, location_name, start_year || '–' || end_year as period,
            case
                when location_id in (select subregion_id from marts.locations where {{ chosen }})
                    and location_id not in (
                        select region_id from marts.locations
                        where {{ chosen }} and region_id is not null
                    )
                then 'Subregions' else 'Regions'
            end as level,
            total, cohort_turnover, deaths, life_expectancy, migration, territorial_change,
            is_projection
        from marts.ageing_decomposition
        where {{ chosen }} and method = 'endpoint' and location_id in (
            select unnest([region_id, subregion_id, 900]) from marts.locations
            where {{ chosen }}
        )
        order by period, total desc, location_id
      chart:
        kind: stacks
        label: location_name
        controls:
          - {column: level, label: Show}
          - {column: period, label: Period, default: 1990–2020}

    - id: country-drivers
      title: Change in POADR by country
      units: Percentage points, endpoint weights
      is_wide: true
      needs: [ageing_decomposition]
      sql: |-
        select location_id, locations.location_name, coalesce(region, 'Not given') as region,
            start_year || '–' || end_year as period,
            total, cohort_turnover, deaths, life_expectancy, migration, territorial_change,
            is_projection
        from marts.ageing_decomposition
        join marts.locations using (dataset, location_id)
        where {{ chosen }} and method = 'endpoint' and not {{ is_group }}
        order by period, total desc, location_id
      chart:
        kind: stacks
        label: location_name
        controls:
          - {column: region, label: Region, default: Europe}
          - {column: period, label: Period, default: 1990–2020}
