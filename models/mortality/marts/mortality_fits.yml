models:
  - name: mortality_fits
    description: >-
      One row per country: how its Poisson common factor model was fitted, or why it was not. That
      model is fitted whichever one the forecast uses.
    config:
      meta:
        needs: countries
    data_tests:
      - settings_name_places:
          name: mortality_settings_name_places
          description: These settings name no place in the warehouse, so they have no effect.
          arguments:
            locations: "ref('locations')"
            section: mortality
          config:
            severity: warn
      - unique_key:
          name: mortality_fits_key
          description: Rows are repeated, or lack part of their key.
          arguments:
            columns: [dataset, location_id]
      - rows_satisfy:
          name: mortality_fits_rules
          description: >-
            A fit is published without its statistics, or with a trend though it failed.
          arguments:
            rules:
              a converged fit has statistics: not converged or (deviance >= 0 and isfinite(drift
                + drift_error + bic))
              a failed fit has no trend: converged or drift is null
              BIC follows from the likelihood: >-
                not converged or abs(bic + 2 * log_likelihood - parameters * ln(cells)) <
                1e-9 * abs(bic)
    columns:
      - name: dataset
        description: "{{ doc('dataset') }}"
      - name: location_id
        description: "{{ doc('location_id') }}"
      - name: location_name
        description: "{{ doc('location_name') }}"
      - name: iso3
        description: "{{ doc('iso3') }}"
      - name: status
        description: converged, not_converged, too_few_years or too_few_deaths.
      - name: converged
        description: Whether the fit reached its maximum. Only then has that model a forecast.
      - name: first_fit_year
        description: The first calendar year fitted.
      - name: last_fit_year
        description: The last calendar year fitted, from which the forecast starts.
      - name: period_years
        description: 'Years in each period fitted: 1, or 5 for five-year sources.'
      - name: periods
        description: Periods fitted, without those left out.
      - name: exposure_source
        description: >-
          population, or stationary where the life table's population stands in for a missing
          one.
      - name: jump_off_source
        description: >-
          Whether the forecast starts from observed rates, or from fitted ones because over a third
          of the observed are zero.
      - name: age_bands
        description: Age groups fitted, after pooling the oldest and the sparse ages.
      - name: factors
        description: Sex-specific factors, for each sex.
      - name: cells
        description: Cells of age band, period and sex with exposure.
      - name: parameters
        description: Free parameters.
      - name: log_likelihood
        description: Poisson log-likelihood.
      - name: deviance
        description: Poisson deviance.
      - name: bic
        description: >-
          Bayesian information criterion: -2 log-likelihood + parameters * log(cells).
      - name: drift
        description: Yearly drift of the common index. Negative where mortality falls.
      - name: drift_error
        description: Standard error of the drift.
