seeds:
  - name: migration_families
    description: >-
      One row per family of Rogers-Castro schedules: the parameters of equation 3 and table 1 of
      Raymer et al. (2025). mu2 is the neutral peak.
    config:
      column_types:
        {a0: double, a1: double, alpha1: double, a2: double, alpha2: double, mu2: double,
          lambda2: double}
