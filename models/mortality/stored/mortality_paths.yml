models:
  - name: mortality_paths
    description: >-
      One row per country: its forecast of death rates as arrays, for the subjects that project with
      it. Read marts.mortality_parameters.
