"""Period life tables from death rates, for single or abridged (0, 1, 5, 10, ...) ages.

Rates have a sex axis before age unless `sex` names the one sex they are for. The radix is 1.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from agewise.demography.arrays import BOTH, FEMALE, MALE, Bools, Floats, Ints, ratio

InfantRule = Literal["andreev_kingkade", "coale_demeny"]

# Wide enough to move any human life table between an e0 of about 1 and well over 120.
_LOG_SHIFT_BOUNDS = (-10.0, 8.0)
_CELLS_AT_ONCE = 60_000


@dataclass(frozen=True)
class LifeTable:
    """The columns of a life table. `ages` holds the lower bound of each age group."""

    ages: Ints
    mx: Floats
    qx: Floats
    ax: Floats
    lx: Floats
    person_years: Floats

    @property
    def dx(self) -> Floats:
        return self.lx * self.qx

    @property
    def e0(self) -> Floats:
        return self.person_years.sum(axis=-1)

    @cached_property
    def ex(self) -> Floats:
        """Remaining life expectancy; at an age nobody reaches, the years lived in that group."""
        years_left = np.cumsum(self.person_years[..., ::-1], axis=-1)[..., ::-1]
        return np.where(self.lx > 0, ratio(years_left, self.lx), self.ax)

    def survival_ratios(self) -> Floats:
        """Survival over one step, by age group reached at its end, as the engine takes it.

        An abridged table gives five-year groups (0-4, 5-9, ...), one fewer than its rows.
        """
        years = int(self.ages[-1] - self.ages[-2])
        group_starts = np.flatnonzero(self.ages % years == 0)
        person_years = self.person_years
        if len(group_starts) < len(self.ages):
            person_years = np.add.reduceat(person_years, group_starts, axis=-1)
        return survival_ratios(person_years, years)


def abridged_ages(open_age: int = 100) -> Ints:
    """The lower bounds 0, 1, 5, 10, ... of an abridged table."""
    return np.array([0, 1, *range(5, open_age + 1, 5)])


def life_table(
    mx: ArrayLike,
    ages: ArrayLike | None = None,
    *,
    sex: ArrayLike | None = None,
    infant_rule: InfantRule | None = None,
) -> LifeTable:
    """Build life tables from death rates. Ages are single years from 0 unless given.

    Infant deaths are timed by Andreev and Kingkade's rule in single-age tables (HMD, WPP since
    2022) and by Coale and Demeny's in abridged ones (WPP 2019), unless `infant_rule` is given.
    An open group without deaths would live for ever, so it takes the table's highest rate.
    """
    rates = np.asarray(mx, float)
    starts = np.arange(rates.shape[-1]) if ages is None else np.asarray(ages, int)
    widths = np.diff(starts).astype(float)
    closed = rates[..., :-1]

    ax = _years_lived_by_the_dying(rates, widths, _is_male(rates, sex), infant_rule)
    if sex is not None and np.any(is_both := np.asarray(sex) == BOTH):
        # Both sexes together take the mean of the rules for women and for men.
        male = _years_lived_by_the_dying(rates, widths, np.array(True), infant_rule)
        ax = np.where(is_both[..., None], (ax + male) / 2, ax)
    qx = np.ones_like(rates)
    qx[..., :-1] = np.minimum(widths * closed / (1 + (widths - ax[..., :-1]) * closed), 1)
    lx = np.ones_like(rates)
    np.cumprod(1 - qx[..., :-1], axis=-1, out=lx[..., 1:])
    person_years = lx * qx * ax
    person_years[..., :-1] += widths * lx[..., 1:]
    return LifeTable(starts, rates, qx, ax, lx, person_years)


def survival_ratios(person_years: Floats, years: int = 1) -> Floats:
    """Survival by age group reached, from person-years (radix 1) in groups `years` wide.

    The first entry is the survival of the step's births, and the last that of the two oldest
    groups together (Preston, Heuveline and Guillot 2001, section 6.3).
    """
    before = np.empty_like(person_years)
    before[..., 0] = years
    before[..., 1:] = person_years[..., :-1]
    before[..., -1] += person_years[..., -1]
    return np.minimum(ratio(person_years, before), 1)


def shift_to_life_expectancy(
    mx: ArrayLike,
    target_e0: ArrayLike,
    ages: ArrayLike | None = None,
    *,
    sex: ArrayLike | None = None,
    pattern: ArrayLike = 1.0,
    tolerance: float = 1e-10,
) -> Floats:
    """Return `mx * exp(k * pattern)`, with k chosen in each table so that e0 meets the target.

    `pattern` is the positive, relative pace of change by age, such as Lee and Carter's b(x); by
    default all ages change in proportion. A target out of reach gives the nearest table.
    `tolerance` is relative.
    """
    target = np.asarray(target_e0, float)
    rates, pace, _ = np.broadcast_arrays(np.asarray(mx, float), pattern, target[..., None])
    shape = rates.shape
    sexes = np.broadcast_to(np.where(_is_male(rates, sex), MALE, FEMALE), shape[:-1]).ravel()
    target = np.broadcast_to(target, shape[:-1]).ravel()
    rates = rates.reshape(-1, shape[-1])
    pace = (pace / pace.mean(axis=-1, keepdims=True)).reshape(rates.shape)

    shifted = np.empty(rates.shape)
    size = _CELLS_AT_ONCE // shape[-1]
    for first in range(0, len(rates), size):
        some = slice(first, first + size)
        shift = _find_shift(rates[some], pace[some], target[some], ages, sexes[some], tolerance)
        shifted[some] = rates[some] * np.exp(shift[:, None] * pace[some])
    return shifted.reshape(shape)


def _find_shift(
    rates: Floats, pace: Floats, target: Floats, ages: ArrayLike | None, sex: Ints, tolerance: float
) -> Floats:
    """Secant steps from no shift, inside a bracket. Most targets are near, and take a few.

    SciPy's bracketing methods start from the bounds, and so make no use of that.
    """
    found, rows = np.zeros(len(rates)), np.arange(len(rates))
    low, high = (np.full(len(rates), bound) for bound in _LOG_SHIFT_BOUNDS)
    shift = before = excess_before = np.zeros(len(rates))
    for step in range(100):
        own = pace[rows]
        table = life_table(rates[rows] * np.exp(shift[:, None] * own), ages, sex=sex[rows])
        e0 = table.e0
        excess = np.log(e0 / target[rows])
        found[rows] = shift
        low, high = np.where(excess > 0, shift, low), np.where(excess > 0, high, shift)
        goes_on = (np.abs(excess) > tolerance) & (high - low > 1e-13)
        if not goes_on.any():
            break
        if step:
            slope = ratio(excess - excess_before, shift - before)
        else:
            # Keyfitz: raising a rate by 1% costs 1% of the years that those who die there had left.
            slope = -np.vecdot(table.dx * table.ex, own) / e0
        proposed = shift - ratio(excess, slope, empty=np.inf)
        is_taken = (low < proposed) & (proposed < high) & (step < 10 or step % 2 == 0)
        proposed = np.where(is_taken, proposed, (low + high) / 2)
        rows, low, high = rows[goes_on], low[goes_on], high[goes_on]
        shift, before, excess_before = proposed[goes_on], shift[goes_on], excess[goes_on]
    return found


def _is_male(rates: Floats, sex: ArrayLike | None) -> Bools:
    if sex is not None:
        return np.asarray(sex) == MALE
    if rates.ndim < 2 or rates.shape[-2] != 2:
        raise ValueError("Death rates need a sex axis before age, or the argument `sex`.")
    return np.arange(2) == MALE


def _years_lived_by_the_dying(
    rates: Floats, widths: Floats, is_male: Bools, infant_rule: InfantRule | None
) -> Floats:
    is_abridged = widths[-1] > 1
    infant_rate = rates[..., 0]
    ax = np.zeros_like(rates)
    ax[..., :-1] = widths / 2
    if is_abridged:
        ax[..., 1] = _coale_demeny_child(infant_rate, is_male)
        ax[..., 4:-1] = _greville(rates)
    if infant_rule == "coale_demeny" or (infant_rule is None and is_abridged):
        ax[..., 0] = _coale_demeny_infant(infant_rate, is_male)
    else:
        ax[..., 0] = _andreev_kingkade(infant_rate, is_male)
    # Above 1 / mx, more people would die in an age group than entered it.
    np.divide(1, rates, out=ax, where=ax * rates > 1)
    open_rate = rates[..., -1]
    if not open_rate.all():
        open_rate = np.where(open_rate > 0, open_rate, rates.max(axis=-1))
    ax[..., -1] = ratio(1, open_rate)
    return ax


def _andreev_kingkade(m0: Floats, is_male: Bools) -> Floats:
    """HMD Methods Protocol v6, table 1."""
    female = np.select(
        [m0 < 0.01724, m0 < 0.06891], [0.14903 - 2.05527 * m0, 0.04667 + 3.88089 * m0], 0.31411
    )
    male = np.select(
        [m0 < 0.0230, m0 < 0.08307], [0.14929 - 1.99545 * m0, 0.02832 + 3.26201 * m0], 0.29915
    )
    return np.where(is_male, male, female)


def _coale_demeny_infant(m0: Floats, is_male: Bools) -> Floats:
    """Preston, Heuveline and Guillot 2001, table 3.3."""
    low = np.where(is_male, 0.045 + 2.684 * m0, 0.053 + 2.800 * m0)
    return np.where(m0 < 0.107, low, np.where(is_male, 0.330, 0.350))


def _coale_demeny_child(m0: Floats, is_male: Bools) -> Floats:
    """Ages 1-4, from the same table."""
    low = np.where(is_male, 1.651 - 2.816 * m0, 1.522 - 1.518 * m0)
    return np.where(m0 < 0.107, low, np.where(is_male, 1.352, 1.361))


def _greville(rates: Floats) -> Floats:
    """Greville's ax for the closed groups from age 15, with the UN's floor of 0.97."""
    slope = 0.1 * np.log(np.maximum(ratio(rates[..., 5:], rates[..., 3:-2], empty=1.0), 1e-12))
    # The open group's rate is not that of five ages, so the last closed group borrows a slope.
    slope[..., -1] = slope[..., -2]
    return np.clip(2.5 - 25 / 12 * (rates[..., 4:-1] - slope), 0.97, 4.03)
