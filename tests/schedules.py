"""Fixtures: plain schedules of mortality, fertility and migration."""

import numpy as np
import pytest

from agewise.demography.cohort_component import Rates
from agewise.demography.life_table import abridged_ages, life_table


def siler(ages):
    """Death rates by sex with an e0 in the seventies."""
    middle = np.asarray(ages) + np.append(np.diff(ages), 1) / 2
    female = 0.03 * np.exp(-1.2 * middle) + 3e-4 + 2e-5 * np.exp(0.1 * middle)
    return np.stack([female, 1.4 * female])


@pytest.fixture
def death_rates():
    return siler


@pytest.fixture
def make_rates():
    def make(tfr=1.6, years=1, migrants=0.0):
        ages = np.arange(101) if years == 1 else abridged_ages()
        middle = np.arange(0, 101, years) + years / 2
        shape = np.exp(-(((middle - 29) / 7) ** 2)) * ((middle > 15) & (middle < 50))
        profile = np.exp(-np.abs(middle - 25) / 10) * np.array([[1.0], [1.2]])
        return Rates(
            survival=life_table(siler(ages), ages).survival_ratios(),
            fertility=tfr * shape / shape.sum() / years,
            sex_ratio_at_birth=1.05,
            migration=migrants * profile / profile.sum() if migrants else None,
            years=years,
        )

    return make
