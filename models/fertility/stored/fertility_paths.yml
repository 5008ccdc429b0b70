models:
  - name: fertility_paths
    description: >-
      One row per place and year to 2150: its forecast fertility, with the rates in a list by age.
      Read marts.fertility_forecast and marts.forecast_fertility_rates.
    config:
      meta:
        rows_from: [int_fertility_used]
    data_tests:
      - rows_satisfy:
          name: forecast_fertility_is_possible
          description: A forecast of fertility is impossible, or contradicts itself.
          arguments:
            rules:
              rates are known and not negative: >-
                list_min(fertility_rate) >= 0 and list_count(fertility_rate) = len(fertility_rate)
              the rates add up to the TFR: abs(list_sum(fertility_rate) - tfr) < 1e-4
              the bounds are in order: >-
                0 < tfr_lower_95 and tfr_lower_95 <= tfr_lower_80 and tfr_lower_80 <= tfr
                and tfr <= tfr_upper_80 and tfr_upper_80 <= tfr_upper_95 and isfinite(tfr_upper_95)
              boys and girls are born: sex_ratio_at_birth > 0
