"""The least-squares search for two peak ages, over many cases at once.

Write as c the counterflow: those who come and go beyond what the net totals need. Equations 4 to 6
of Raymer et al. (2025) become

    net profile = (c + N+) p(mu_immigration) - (c + N-) q(mu_emigration),

with N+ and N- the positive and negative parts of each sex's net total, and p and q the flows'
shares by age. That is linear in c, so c has a closed form, also under a quadratic penalty, and only
the peaks need a search. The error has several basins: grids find them and Newton's method descends
each.
"""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from agewise.demography.arrays import Floats, Ints

YOUNGEST_PEAK, OLDEST_PEAK = 10.0, 45.0
TABLE_STEP = 0.01
TABLE_PEAKS = np.linspace(
    YOUNGEST_PEAK, OLDEST_PEAK, round((OLDEST_PEAK - YOUNGEST_PEAK) / TABLE_STEP) + 1
)
GRID_STEP = 1.0
NEAR_GAPS = (-0.5, -0.24, -0.12, -0.06, -0.02, 0.02, 0.06, 0.12, 0.24, 0.5)
STARTS_PER_GRID = 3
# A start is skipped if it is worse than the best by this share of the target's sum of squares.
MARGIN = 0.03
MAX_STEPS = 60
# A start is given up when this many times its next step's gain would not catch the best one.
PATIENCE = 30
# Cases at a time: enough to hide Python's overhead, few enough to stay in cache.
GRID_BATCH, NEWTON_BATCH = 32, 192
TINY = 1e-30


@dataclass(frozen=True)
class Cases:
    """One entry per case. Counts are in any one unit."""

    target: Floats  # (case, sex, age group)
    least_flows: Floats  # (case, immigration or emigration, sex): N+ and N-
    sex_shares: Floats  # of the counterflow, in the same shape
    highest_counterflow: Floats
    usual_counterflow: Floats
    stiffness: Floats  # the penalty is this times the squared departure from the usual

    def take(self, rows: Ints | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))


def _nearest_entry(peaks: Floats) -> Ints:
    return np.rint((peaks - YOUNGEST_PEAK) / TABLE_STEP).astype(np.int64)


class Grid:
    """Pairs of peaks laid out in rows and columns, with the products that no case changes."""

    def __init__(self, table: Floats, immigration: Floats, emigration: Floats) -> None:
        self.peaks = np.stack(np.broadcast_arrays(immigration, emigration), axis=-1)
        p, q = table[_nearest_entry(immigration)], table[_nearest_entry(emigration)]
        self.p, self.q = (np.ascontiguousarray(each.transpose(2, 3, 0, 1)) for each in (p, q))
        products = (np.einsum("ijsa,ijsa->sij", *pair) for pair in ((p, p), (q, q), (p, q)))
        self.products = np.concatenate(np.broadcast_arrays(*products))

    def _product(self, one: Floats, other: Floats) -> Floats:
        """The inner product of two net profiles, each given by its flows (case, flow, sex)."""
        crossed = -one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]
        return np.tensordot(np.hstack([*(one * other).swapaxes(0, 1), crossed]), self.products, 1)

    def _with_target(self, flows: Floats, target: Floats) -> tuple[Floats, Floats]:
        """The inner product of each flow with the target."""
        inward, outward = (flows[:, side, :, None] * target for side in (0, 1))
        return np.tensordot(inward, self.p), np.tensordot(outward, self.q)

    def errors(self, cases: Cases) -> Floats:
        """Squared error and penalty, less a constant, as (case, row, column)."""
        least, shares = cases.least_flows, cases.sex_shares
        spread = self._product(shares, shares)
        spread += cases.stiffness[:, None, None]
        inward, outward = self._with_target(shares, cases.target)
        pull = inward + (cases.stiffness * cases.usual_counterflow)[:, None, None] - outward
        pull -= self._product(least, shares)
        counterflow = pull / np.maximum(spread, TINY, out=spread)
        np.clip(counterflow, 0, cases.highest_counterflow[:, None, None], out=counterflow)
        # In place, since these arrays are most of the search's work.
        error = spread
        error *= counterflow
        error -= pull
        error -= pull
        error *= counterflow
        error += self._product(least, least)
        inward, outward = self._with_target(2 * least, cases.target)
        error -= inward
        error += outward
        return error

    def basins(self, cases: Cases) -> tuple[Ints, Floats, Floats]:
        """Each case's lowest local minima: the case's number, the peaks and the error."""
        errors = self.errors(cases)
        # Inside a frame of infinities, a cell's neighbours are plain shifts of one flat array.
        framed = np.full(np.add(errors.shape, (0, 2, 2)), np.inf)
        framed[:, 1:-1, 1:-1] = errors
        flat, width = framed.ravel(), framed.shape[-1]
        lowest = flat
        for shift in (1, width):
            lowest = np.minimum(lowest[: -2 * shift], lowest[2 * shift :]).clip(
                max=lowest[shift:-shift]
            )
        cells = np.flatnonzero(flat[width + 1 : -width - 1] == lowest) + width + 1
        case, row, column = np.unravel_index(cells, framed.shape)
        value = flat[cells]
        order = np.lexsort((value, case))
        # Where the smaller flow is zero its peak does not matter: such a plateau is one basin.
        new_value = np.diff(value[order], prepend=np.inf) != 0
        order = order[new_value | (np.diff(case[order], prepend=-1) > 0)]
        rank = np.arange(len(order)) - np.searchsorted(case[order], case[order])
        order = order[rank < STARTS_PER_GRID]
        return case[order], self.peaks[row[order] - 1, column[order] - 1], value[order]


class Curves:
    """Age shares by sex, tabulated at `TABLE_PEAKS` as (peak, sex, age group)."""

    def __init__(self, table: Floats) -> None:
        # The sexes differ by a term that does not depend on the peak, so they share derivatives.
        slope = np.gradient(table[:, :1], TABLE_STEP, axis=0, edge_order=2)
        bend = np.gradient(slope, TABLE_STEP, axis=0, edge_order=2)
        self.terms = np.concatenate([table, slope, bend], axis=1)
        whole = np.arange(YOUNGEST_PEAK, OLDEST_PEAK + TABLE_STEP, GRID_STEP)
        # Two large flows that nearly cancel make basins far narrower than a grid step.
        half_gap = np.array(NEAR_GAPS) / 2
        sparse = np.append(whole[:-1:2], whole[-1])[:, None]
        middle = np.clip(sparse, YOUNGEST_PEAK + abs(half_gap), OLDEST_PEAK - abs(half_gap))
        self.grids = (
            Grid(table, whole[:, None], whole[None, :]),
            Grid(table, middle - half_gap, middle + half_gap),
        )

    def at(self, peaks: Floats) -> tuple[Floats, Floats, Floats]:
        """Shares and their first two derivatives, by a Taylor step from the nearest entry."""
        nearest = _nearest_entry(peaks)
        step = (peaks - TABLE_PEAKS[nearest])[..., None]
        # Rows and columns are: female shares, male shares, slope, bend.
        taylor = np.tile(np.eye(4), (*peaks.shape, 1, 1))
        taylor[..., :2, 2] = taylor[..., 2:3, 3] = step
        taylor[..., :2, 3] = step**2 / 2
        moved = taylor @ self.terms[nearest]
        return moved[..., :2, :], moved[..., 2, :], moved[..., 3, :]


def search(curves: Curves, cases: Cases) -> tuple[Floats, Floats]:
    """The best peaks, as (case, immigration or emigration), and the counterflow they imply."""
    count = len(cases.target)
    # A penalty rules out the huge flows that the second grid is for.
    grids = curves.grids[:1] if cases.stiffness.any() else curves.grids
    found = []
    for first in range(0, count, GRID_BATCH):
        for grid in grids:
            numbers, peaks, error = grid.basins(cases.take(slice(first, first + GRID_BATCH)))
            found.append((first + numbers, peaks, error))
    owners, starts, error = (np.concatenate(parts) for parts in zip(*found, strict=True))
    lowest = np.full(count, np.inf)
    np.minimum.at(lowest, owners, error)
    limit = lowest + MARGIN * np.einsum("csa,csa->c", cases.target, cases.target)
    is_promising = error <= limit[owners]
    owners, starts = owners[is_promising], starts[is_promising]
    peaks, counterflow, error = descend(curves, cases, owners, starts)
    order = np.lexsort((error, owners))
    best = order[np.searchsorted(owners[order], np.arange(count))]
    return peaks[best], counterflow[best]


def _expand(curves: Curves, cases: Cases, peaks: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Squared error and penalty, the best counterflow, and half the gradient and Hessian."""
    shares, slope, bend = curves.at(peaks)
    signs = np.array([[1.0], [-1.0]])
    signed, least = cases.sex_shares * signs, cases.least_flows * signs
    turnover = np.einsum("cfs,cfsa->csa", signed, shares)
    miss = np.einsum("cfs,cfsa->csa", least, shares) - cases.target
    spread = np.maximum(np.einsum("csa,csa->c", turnover, turnover) + cases.stiffness, TINY)
    pull = cases.stiffness * cases.usual_counterflow - np.einsum("csa,csa->c", miss, turnover)
    unbounded = pull / spread
    counterflow = np.clip(unbounded, 0, cases.highest_counterflow)
    miss += counterflow[:, None, None] * turnover

    flows = least + counterflow[:, None, None] * signed
    weighted_miss = flows @ miss
    hessian = np.einsum("cfs,cgs->cfg", flows, flows) * np.einsum("cfa,cga->cfg", slope, slope)
    hessian += np.einsum("cfa,cfa->cf", weighted_miss, bend)[..., None] * np.eye(2)
    # Between its bounds the counterflow follows the peaks, which flattens the error.
    cross = np.einsum("cfa,cfa->cf", signed @ miss + flows @ turnover, slope)
    follows = (counterflow == unbounded) / spread
    hessian -= follows[:, None, None] * cross[:, :, None] * cross[:, None, :]
    error = np.einsum("csa,csa->c", miss, miss)
    error += cases.stiffness * (counterflow - cases.usual_counterflow) ** 2
    return error, counterflow, np.einsum("cfa,cfa->cf", weighted_miss, slope), hessian


def _newton_step(peaks: Floats, gradient: Floats, hessian: Floats, radius: Floats) -> Floats:
    """A downhill step, at most `radius` along each axis of the Hessian."""
    free = ~(
        ((peaks <= YOUNGEST_PEAK) & (gradient > 0)) | ((peaks >= OLDEST_PEAK) & (gradient < 0))
    )
    hessian = hessian * free[:, :, None] * free[:, None, :]
    # A 2 x 2 matrix is diagonalised by one rotation, several times faster than by numpy.linalg.
    angle = np.arctan2(2 * hessian[:, 0, 1], hessian[:, 0, 0] - hessian[:, 1, 1]) / 2
    cos, sin = np.cos(angle), np.sin(angle)
    axes = np.array([[cos, -sin], [sin, cos]]).transpose(2, 0, 1)
    curvature = np.einsum("cfk,cfg,cgk->ck", axes, hessian, axes)
    slope = np.einsum("cfk,cf->ck", axes, gradient * free)
    length = np.clip(-slope / np.maximum(curvature, TINY), -radius[:, None], radius[:, None])
    return np.einsum("cfk,ck->cf", axes, length) * free


def descend(
    curves: Curves, cases: Cases, owners: Ints, starts: Floats
) -> tuple[Floats, Floats, Floats]:
    """Trust-region Newton from each start; a start drops out once it has nothing left to gain."""

    def expand(rows: Ints, trial: Floats) -> list[Floats]:
        blocks = (slice(first, first + NEWTON_BATCH) for first in range(0, len(rows), NEWTON_BATCH))
        parts = [_expand(curves, cases.take(owners[rows[block]]), trial[block]) for block in blocks]
        return [np.concatenate(part) for part in zip(*parts, strict=True)]

    peaks = starts.copy()
    rows = np.arange(len(peaks))
    state = error, counterflow, gradient, hessian = expand(rows, peaks)
    radius = np.full(len(peaks), 0.5)
    best = np.full(len(cases.target), np.inf)
    for _ in range(MAX_STEPS):
        np.minimum.at(best, owners[rows], error[rows])
        step = _newton_step(peaks[rows], gradient[rows], hessian[rows], radius[rows])
        gain = -np.einsum("cf,cf->c", step, gradient[rows])
        moving = (gain > 1e-6 * error[rows]) & (np.abs(step).max(axis=1) > 1e-7)
        moving &= error[rows] - PATIENCE * gain <= best[owners[rows]]
        rows, step = rows[moving], step[moving]
        if not rows.size:
            break
        trial = np.clip(peaks[rows] + step, YOUNGEST_PEAK, OLDEST_PEAK)
        tried = expand(rows, trial)
        better = tried[0] < error[rows]
        peaks[rows[better]] = trial[better]
        for kept, new in zip(state, tried, strict=True):
            kept[rows[better]] = new[better]
        length = np.abs(step).max(axis=1)
        radius[rows] = np.where(better, np.maximum(radius[rows], 2 * length), length / 4)
    return peaks, counterflow, error
