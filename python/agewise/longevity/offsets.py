"""The lasting change in one assumption that restores the value lost to longer lives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize.elementwise import find_root

from agewise.demography.arrays import Floats, Ints, ratio
from agewise.demography.rogers_castro import WESTERN_STANDARD, flow_shares
from agewise.longevity.paths import Demography, support_paths
from agewise.longevity.valuation import value

# Changes tried in both directions; the last is the largest that counts as an answer.
FERTILITY_CHANGES = (0.1, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0)  # births per woman
MIGRATION_CHANGES = (2.0, 5.0, 10.0, 20.0, 50.0)  # a year, per 1,000 of the base population
LOWEST_FERTILITY = 0.5
_TOLERANCES = {"xatol": 1e-7, "fatol": 5e-7}
_CASES_PER_CALL = 64


@dataclass(frozen=True)
class Offset:
    change: Floats
    """NaN where no change within the limits cancels the effect."""
    share_cancelled: Floats
    """1 where there is a change; elsewhere the most that any change tried would cancel."""


@dataclass(frozen=True)
class Shortfall:
    """A projection under forecast mortality, and the value that it should be brought back to."""

    demography: Demography
    hours: Floats  # (place, sex, age)
    consumers: Floats
    years: int
    growth: float
    discount: float
    reached: Floats
    target: Floats

    def fertility(self) -> Offset:
        """Births per woman added at once and for good, keeping the age pattern."""

        def alter(base: Demography, change: Floats) -> Demography:
            total = base.fertility.sum(-1)
            allowed = np.maximum(total + change, np.minimum(LOWEST_FERTILITY, total))
            return replace(base, fertility=base.fertility * ratio(allowed, total)[:, None])

        return self._search(alter, FERTILITY_CHANGES)

    def migration(self) -> Offset:
        """Net migrants added each year, per 1,000 of the base population, at standard ages.

        As in the projection itself, an inflow is a fixed number and an outflow a fixed rate.
        """
        open_age = self.hours.shape[-1] - 1
        shares = flow_shares(WESTERN_STANDARD, WESTERN_STANDARD.mu2, open_age=open_age)

        def alter(base: Demography, change: Floats) -> Demography:
            movers = (change / 1000 * base.population.sum((1, 2)))[:, None, None] * shares
            leaving = np.maximum(ratio(np.minimum(movers, 0), base.population), -1)
            return replace(
                base,
                migration=base.migration + np.maximum(movers, 0),
                migration_rate=(1 + base.migration_rate) * (1 + leaving) - 1,
            )

        return self._search(alter, MIGRATION_CHANGES)

    def _search(
        self, alter: Callable[[Demography, Floats], Demography], sizes: Sequence[float]
    ) -> Offset:
        def excess(change: Floats, places: Ints) -> Floats:
            places = places.astype(int)
            paths = support_paths(
                alter(self.demography.take(places), change),
                self.hours[places, None],
                self.consumers[places, None],
                self.years,
            )
            worth = value(paths.ratios[:, 0], paths.terminal[:, 0], self.growth, self.discount)
            return np.where(paths.exists, worth / self.target[places] - 1, np.nan)

        return smallest_root(excess, self.reached / self.target - 1, sizes)


def smallest_root(
    excess: Callable[[Floats, Ints], Floats], at_zero: Floats, sizes: Sequence[float]
) -> Offset:
    """The change nearest zero at which `excess(change, places)` vanishes.

    More children or migrants help only up to a point, so there may be two roots or none. The
    search steps outwards in both directions until the sign turns, then closes in.
    """
    tried = np.array([[1.0], [-1.0]]) * np.array([0, *sizes])
    cancelled = np.full((len(at_zero), *tried.shape), np.nan)
    cancelled[..., 0] = 0
    done = 1
    while done < tried.shape[1]:
        unsolved = np.flatnonzero((at_zero != 0) & ~(cancelled >= 1).any((1, 2)))
        if not unsolved.size:
            break
        # A call costs much the same for one case as for dozens, so few places try several sizes.
        block = slice(done, done + max(_CASES_PER_CALL // (2 * len(unsolved)), 1))
        changes, places = np.broadcast_arrays(tried[:, block], unsolved[:, None, None])
        left = excess(changes.ravel(), places.ravel()).reshape(places.shape)
        cancelled[unsolved, :, block] = 1 - left / at_zero[places]
        done = block.stop

    is_enough = cancelled >= 1
    first = is_enough.any(1).argmax(-1)
    places, sides = np.nonzero(is_enough[np.arange(len(first)), :, first])
    roots = np.full((len(at_zero), 2), np.inf)
    roots[at_zero == 0] = 0
    if places.size:
        bracket = np.sort([tried[sides, first[places] - 1], tried[sides, first[places]]], axis=0)
        root = find_root(excess, tuple(bracket), args=(places,), tolerances=_TOLERANCES)
        roots[places, sides] = np.where(root.success, root.x, np.inf)
    change = roots[np.arange(len(roots)), np.abs(roots).argmin(1)]
    share = np.where(np.isinf(change), np.minimum(np.nanmax(cancelled, axis=(1, 2)), 1), 1)
    return Offset(np.where(np.isinf(change), np.nan, change), share)


def participation_offset(loss: Floats, affected: Floats, at_full_participation: Floats) -> Offset:
    """The proportional rise in participation, given the value of the hours it applies to.

    Value is linear in hours. There is no answer if those ages do not work, or if even all of them
    working would not be enough (or, for a gain, none of them working).
    """
    room = np.where(loss > 0, at_full_participation - affected, affected)
    is_possible = (affected > 0) & (np.abs(loss) <= room)
    share = np.where(affected > 0, np.clip(ratio(room, np.abs(loss), 1.0), 0, 1), 0)
    return Offset(np.where(is_possible, ratio(loss, affected), np.nan), share)


def productivity_growth_offset(
    ratios: Floats, terminal: Floats, target: Floats, growth: float, discount: float
) -> Offset:
    """The addition to yearly productivity growth. Value is unbounded as growth nears discount."""

    def excess(change: Floats, places: Ints) -> Floats:
        places = places.astype(int)
        worth = value(ratios[places], terminal[places], growth + change, discount)
        return 1 - target[places] / worth

    bracket = (-(1 + growth) / 2, (discount - growth) * (1 - 1e-6))
    root = find_root(excess, bracket, args=(np.arange(len(target)),), tolerances={"xatol": 1e-12})
    return Offset(np.where(root.success, root.x, np.nan), root.success.astype(float))
