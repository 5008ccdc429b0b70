seeds:
  - name: gulf_corridor
    description: >-
      One row per Gulf state, and per country that supplies their labour. Welch, Ševčíková and
      Raftery (2024) balance migration within this group, apart from the rest of the world.
