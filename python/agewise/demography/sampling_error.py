"""How far a life expectancy may lie from the underlying one, by the chance in few deaths."""

import numpy as np

from agewise.demography.arrays import Floats, ratio
from agewise.demography.life_table import LifeTable

# Above this age few places have people enough for single ages to tell anything apart.
_LAST_GROUP = 90
# The usual pattern by age weighs as much as this many deaths in each group.
_PRIOR_DEATHS = 3


def _usual_rates(ages: int) -> Floats:
    """Siler's curve, near the rates of a rich country. Only its shape matters."""
    age = np.arange(ages) + 0.5
    return 0.015 * np.exp(-3 * age) + 2e-4 + np.minimum(2e-5 * np.exp(0.1 * age), 0.6)


def standard_error(table: LifeTable, deaths: Floats, exposure: Floats, age: int) -> Floats:
    """Of ex at `age` in single-age tables, by Chiang's (1984) method with Poisson deaths.

    Chiang takes the deaths observed for those expected, so an age without deaths counts as certain
    and small places get too narrow an interval. Here each group's expected deaths are its own,
    shrunk towards a usual pattern at the place's level.
    """
    last = len(table.ages) - 1
    starts = np.array([0, 1, *range(5, min(_LAST_GROUP, last) + 1, 5)])
    # How much ex falls as each age's rate rises.
    later = np.concatenate([table.ex[..., 1:], table.ex[..., -1:]], axis=-1)
    slope = table.lx * ((1 - table.ax) + later) / (1 + (1 - table.ax) * table.mx) ** 2
    slope[..., -1] = table.lx[..., -1] * table.ex[..., -1] ** 2
    slope = ratio(slope, table.lx[..., age, None]) * (table.ages >= age)

    def grouped(values: Floats) -> Floats:
        return np.add.reduceat(values, starts, axis=-1)

    usual = _usual_rates(last + 1)
    level = ratio(deaths.sum(-1) + 0.5, (usual * exposure).sum(-1))[..., None]
    prior = grouped(level * usual * exposure)
    expected = prior * (grouped(deaths) + _PRIOR_DEATHS) / (prior + _PRIOR_DEATHS)
    # A group's deaths move all its rates in proportion.
    for_each_death = ratio(grouped(slope * level * usual), prior)
    return np.sqrt((for_each_death**2 * expected).sum(axis=-1))
