"""The net migrants by age and sex that are fit to be held for ever."""

import numpy as np

from agewise.demography.arrays import Bools, Floats
from agewise.demography.indicators import OLD_AGE
from agewise.demography.rogers_castro import WESTERN_STANDARD, flow_shares

# At these ages a residual is mostly error in the counts, and a rate from it can exceed mortality.
NO_MIGRANTS_FROM = 90
# Beyond this, the flow against the total is over half the size of the flow with it.
GROSS_PER_NET = 3
MIGRATION_RULES = np.array(["numbers", "inflows_as_numbers", "rates"])
"""How a projection holds migration, in order of preference."""


def lasting_migration(residual: Floats) -> tuple[Floats, Bools]:
    """Net migrants as (..., sex, age), and where they follow the model schedule.

    In the long run the migrants' ages decide the population's. A small total that is the difference
    of large gains and losses says little about those ages, nor does a residual that lies mostly in
    old age, where counts are corrected and few move. There the total alone is kept, on the Western
    standard's ages. Five-year groups keep heaping at single ages from counting as movement.
    """
    open_age = residual.shape[-1] - 1
    net = residual * (np.arange(open_age + 1) < min(NO_MIGRANTS_FROM, open_age - 1))
    total = net.sum(axis=(-2, -1))
    gross = np.abs(np.add.reduceat(net, np.arange(0, open_age + 1, 5), axis=-1)).sum(axis=-2)
    moved, moved_old = gross.sum(axis=-1), gross[..., OLD_AGE // 5 :].sum(axis=-1)
    is_modelled = (moved > GROSS_PER_NET * np.abs(total)) | (moved_old > moved / 2)
    shares = flow_shares(WESTERN_STANDARD, WESTERN_STANDARD.mu2, open_age=open_age)
    return np.where(is_modelled[..., None, None], total[..., None, None] * shares, net), is_modelled
