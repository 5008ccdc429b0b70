"""What both sets of rules for migration share."""

from typing import NamedTuple, Protocol

from agewise.demography.arrays import FEMALE, MALE, Floats, ratio
from agewise.forecast.batches import Batch

MAX_SHARE_LEAVING = 0.9  # of any one age and sex, in a period


class Moves(NamedTuple):
    """One step's migration in a batch of trajectories: [trajectory, place, ...]."""

    by_age: Batch  # ..., sex, age: net migrants
    net: Floats
    immigration: Floats

    @property
    def emigration(self) -> Floats:
        return self.immigration - self.net


class Migration(Protocol):
    """The migration of a batch of trajectories under one model."""

    def moves(self, step: int, survivors: Batch) -> Moves:
        """The migrants of each step in turn, given the people at risk at its end."""


def both_sexes(values: Batch) -> Batch:
    """Faster than `sum` along so short an axis."""
    return values[..., FEMALE, :] + values[..., MALE, :]


def total(values: Batch) -> Floats:
    """The sum over sex and age."""
    return values.sum(axis=(-2, -1)).astype(float)


def shares(values: Floats, axis: int | tuple[int, ...] = -1) -> Floats:
    return ratio(values, values.sum(axis=axis, keepdims=True))


def cancelled(net: Floats, at_risk: Floats) -> Floats:
    """A world's balanced totals [trajectory, place], without the rounding of 32-bit floats."""
    return net - net.sum(axis=1, keepdims=True) * shares(at_risk)
