models:
  - name: scenario_indicators
    description: >-
      One row per place, scenario, variant and year: the ageing indicators on 1 January, and the
      events of the year that follows.
    config:
      meta:
        rows_from: [stg_scenarios__definitions]
        needs: a scenario, stored by agewise project
        batched: true
    data_tests:
      - unique_key:
          name: scenario_indicators_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, scenario, variant, year]
      - matches_rows:
          name: baselines_retrace_the_source
          description: A scenario's baseline departs from the source's own population.
          arguments:
            other: ref('ageing_indicators')
            keys: [dataset, location_id, year]
            columns: [population, mean_age]
          config:
            where: variant = 'baseline' and not is_extrapolated and population > 1e-6
      - matches_rows:
          name: baselines_have_the_sources_threshold
          description: A scenario's baseline departs from the source's own threshold of old age.
          arguments:
            other: ref('ageing_indicators')
            keys: [dataset, location_id, year]
            columns: [share_prospective_old]
          config:
            # A population without a recent life table has a threshold only from the outlook.
            where: >-
              variant = 'baseline' and not is_extrapolated and population > 1e-6
              and (dataset, location_id, year) in (select (dataset, location_id, year)
              from marts.ageing_indicators where share_prospective_old is not null)
      - follows_outlook:
          name: baselines_follow_the_outlook
          description: A scenario's baseline departs from the outlook.
          arguments:
            outlook: ref('outlook')
            columns:
              coalesce(mart.tfr, outlook.tfr): outlook.tfr
              mart.e0_female: outlook.e0_female
              mart.e0_male: outlook.e0_male
            only: >-
              variant = 'baseline'
              and scenario not in (
              select scenario from raw.scenarios where (definition ->> 'basis') is not null)
      - scenarios_are_believable:
          name: scenario_populations_are_believable
          description: >-
            A scenario empties a place, multiplies its baseline by ten, or leaves it more old people
            than people of working age.
          config: {severity: warn, tags: [plausibility]}
          arguments:
            cautions: "ref('scenarios_cautions')"
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: scenario
        description: The name of the scenario.
      - name: variant
        description: baseline for the source's own course, scenario for the user's paths.
      - name: year
        description: "{{ doc('year') }}"
      - name: poat
        description: >-
          Prospective old-age threshold: the last age at which remaining life expectancy falls
          through 15 years (a setting). Null if it never does below the open age.
      - name: population
        description: Persons on 1 January.
      - name: poadr
        description: >-
          Prospective old-age dependency ratio: people above the threshold per 100 between age 15
          and the threshold.
      - name: oadr
        description: >-
          Old-age dependency ratio: people aged 65 and over per 100 aged 15-64.
      - name: mean_age
        description: Mean age in years. The open group counts as half a year above its first age.
      - name: median_age
        description: Median age in years.
      - name: share_0_14
        description: Per cent aged under 15.
      - name: share_15_64
        description: Per cent aged 15-64.
      - name: share_65_plus
        description: Per cent aged 65 and over.
      - name: share_80_plus
        description: Per cent aged 80 and over.
      - name: share_prospective_old
        description: Per cent above the threshold.
      - name: working_age_population
        description: Persons between age 15 and the threshold.
      - name: old_age_population
        description: Persons above the threshold. The age that holds it is split pro rata.
      - name: support_ratio
        description: People aged 15-64 for each person aged 65 and over.
      - name: tfr
        description: Total fertility rate. Null at the horizon.
      - name: e0_female
        description: Women's life expectancy at birth.
      - name: e0_male
        description: Men's life expectancy at birth.
      - name: births
        description: Births in the year. Null at the horizon.
      - name: deaths
        description: Deaths in the year. Null at the horizon.
      - name: net_migration
        description: >-
          Net migrants in the year, after any age has run out of people to lose. Null at the
          horizon.
      - name: is_target_met
        description: >-
          Under replacement migration, whether the year ends with the ratio at or below its
          target. Otherwise null.
      - name: is_extrapolated
        description: >-
          True after the source's last population, when the baseline follows the outlook.
