models:
  - name: population_forecast
    description: >-
      One row per place, model, year and indicator: quantiles of joint trajectories about the outlook.
      Regions are summed per trajectory, so their quantiles are not the sums of their countries'.
    config:
      meta:
        needs: >-
          five years of population, death rates and net migration, and fertility by age (its own,
          or from a WPP dataset)
    data_tests:
      - unique_key:
          name: population_forecast_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id, model, year, indicator]
      - medians_follow_outlook:
          name: population_forecast_follows_the_outlook
          description: A median of TFR or e0 is not the outlook's.
          arguments:
            outlook: ref('outlook')
            places: ref('forecast_places')
      - plausible_or_cautioned:
          name: population_forecast_is_plausible
          description: A population forecast is beyond belief.
          arguments:
            cautions: ref('forecast_cautions')
            reasons: [upper_bound_explodes]
            rules:
              no population passes 25 billion: indicator <> 'population' or upper_95 < 25e9
              the old-age threshold is between 35 and 100: >-
                indicator <> 'poat' or median between 35 and 100
              the old are under three times those of working age: >-
                indicator not in ('oadr', 'poadr') or median < 300
          config: {severity: warn, tags: [plausibility]}
      - rows_satisfy:
          name: population_forecast_is_possible
          description: A forecast is impossible.
          arguments:
            rules:
              quantiles are in order: >-
                lower_95 <= lower_80 and lower_80 <= median and median <= upper_80 and upper_80 <=
                upper_95
              quantiles are finite: isfinite(upper_95 - lower_95)
              nothing is negative: lower_95 >= 0
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: model
        description: "{{ doc('forecast_model') }}"
      - name: year
        description: >-
          Every year to forecast.end_year. Stocks start a year after the last estimate, and events
          in its own year.
      - name: indicator
        description: >-
          On 1 January: population (persons), poat (the prospective old-age threshold, in years),
          poadr or oadr (per 100), or masi_ratio. In the calendar year: tfr (births per woman),
          births or deaths (persons), e0_female or e0_male (years).
      - name: median
        description: The median of the trajectories.
      - name: lower_80
        description: Their 10th percentile.
      - name: upper_80
        description: Their 90th percentile.
      - name: lower_95
        description: Their 2.5th percentile.
      - name: upper_95
        description: Their 97.5th percentile.
      - name: uncertainty_sources
        description: "{{ doc('forecast_uncertainty_sources') }}"
      - name: fertility_dataset
        description: "{{ doc('forecast_fertility_dataset') }}"
