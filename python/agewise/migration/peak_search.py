"""The least-squares search for two peak ages, over many cases at once.

Write the smaller of the two flows as c. Equations 4 to 6 of Raymer et al. (2025) become

    net profile = (c + N+) p(mu_immigration) - (c + N-) q(mu_emigration),

with N+ and N- the positive and negative parts of the net total, and p and q the flows' shares by
sex and age. That is linear in c, so c has a closed form and only the peaks need a search. The
error has several basins: grids find them and Newton's method descends each.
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
    """One entry per case. Counts are in any one unit; the last axis of `sex_shares` is sex."""

    target: Floats  # (case, sex, age group)
    net_total: Floats
    highest_counterflow: Floats
    sex_shares: Floats  # (case, immigration or emigration, sex)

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
        self.pp, self.qq, self.pq = (
            np.einsum("ijsa,ijsa->sij", *pair, order="C") for pair in ((p, p), (q, q), (p, q))
        )

    def errors(self, cases: Cases) -> Floats:
        """Squared error, less a constant, as (case, row, column). The target is y."""
        inward, outward = cases.sex_shares[:, 0], cases.sex_shares[:, 1]
        py = np.tensordot(inward[..., None] * cases.target, self.p)
        qy = np.tensordot(outward[..., None] * cases.target, self.q)
        pp, qq = np.tensordot(inward**2, self.pp, 1), np.tensordot(outward**2, self.qq, 1)
        pq = np.tensordot(inward * outward, self.pq, 1)
        net = cases.net_total[:, None, None]
        gain, loss = np.maximum(net, 0), np.maximum(-net, 0)

        spread = np.maximum(pp + qq - 2 * pq, TINY)
        pull = (py - gain * pp) - (qy + loss * qq) + np.abs(net) * pq
        counterflow = np.minimum(
            np.maximum(pull / spread, 0), cases.highest_counterflow[:, None, None]
        )
        error = counterflow * (counterflow * spread - 2 * pull)
        error += gain * (gain * pp - 2 * py)
        error += loss * (loss * qq + 2 * qy)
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
    """The best peaks, as (case, immigration or emigration), and the smaller flow they imply."""
    count = len(cases.net_total)
    found = []
    for first in range(0, count, GRID_BATCH):
        for grid in curves.grids:
            numbers, peaks, error = grid.basins(cases.take(slice(first, first + GRID_BATCH)))
            found.append((first + numbers, peaks, error))
    owners, starts, error = (np.concatenate(parts) for parts in zip(*found, strict=True))
    lowest = np.full(count, np.inf)
    np.minimum.at(lowest, owners, error)
    limit = lowest + MARGIN * np.einsum("csa,csa->c", cases.target, cases.target)
    is_promising = error <= limit[owners]
    owners, starts = owners[is_promising], starts[is_promising]
    peaks, counterflow, error = _descend(curves, cases, owners, starts)
    order = np.lexsort((error, owners))
    best = order[np.searchsorted(owners[order], np.arange(count))]
    return peaks[best], counterflow[best]


def _expand(curves: Curves, cases: Cases, peaks: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Squared error, the best smaller flow, and half the error's gradient and Hessian."""
    shares, slope, bend = curves.at(peaks)
    signed = cases.sex_shares * np.array([[1.0], [-1.0]])
    shares = shares * signed[..., None]
    net = cases.net_total
    least = np.stack([np.maximum(net, 0), np.maximum(-net, 0)], axis=1)
    turnover = shares[:, 0] + shares[:, 1]
    miss = np.einsum("cf,cfsa->csa", least, shares) - cases.target
    spread = np.maximum(np.einsum("csa,csa->c", turnover, turnover), TINY)
    unbounded = -np.einsum("csa,csa->c", miss, turnover) / spread
    counterflow = np.clip(unbounded, 0, cases.highest_counterflow)
    miss += counterflow[:, None, None] * turnover

    totals = least + counterflow[:, None]
    weighted_miss = signed @ miss
    miss_slope = np.einsum("cfa,cfa->cf", weighted_miss, slope)
    scaled = totals[..., None] * signed
    hessian = np.einsum("cfs,cgs->cfg", scaled, scaled) * np.einsum("cfa,cga->cfg", slope, slope)
    hessian += (totals * np.einsum("cfa,cfa->cf", weighted_miss, bend))[..., None] * np.eye(2)
    # Between its bounds the smaller flow follows the peaks, which flattens the error.
    cross = miss_slope + np.einsum("cfa,cfa->cf", scaled @ turnover, slope)
    follows = (counterflow == unbounded) / spread
    hessian -= follows[:, None, None] * cross[:, :, None] * cross[:, None, :]
    return np.einsum("csa,csa->c", miss, miss), counterflow, totals * miss_slope, hessian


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


def _descend(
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
    best = np.full(len(cases.net_total), np.inf)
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
