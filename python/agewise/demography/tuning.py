"""Choose a method's constants by the errors that they give.

A tuned constant is a fitted parameter. For a backtest to be out of sample, the loss must therefore
see nothing that came after the backtest's origin.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from statistics import fmean
from typing import Any, TypeVar

Choices = Mapping[str, Sequence[float]]
"""The candidates for each tuned field of a dataclass, in order of size."""
Constants = TypeVar("Constants", bound=Any)


def choose(start: Constants, choices: Choices, loss: Callable[[Constants], float]) -> Constants:
    """The frozen dataclass `start`, with the candidates that give the least loss.

    One field is changed at a time, until no change helps. The search begins at each field's middle
    candidate, whatever `start` holds, and a field that the loss cannot tell apart stays there.
    """
    cached_loss = cache(loss)
    best = replace(start, **{name: values[len(values) // 2] for name, values in choices.items()})
    before = None
    while best != before:
        before = best
        for name, values in choices.items():
            candidates = (replace(best, **{name: value}) for value in values)
            best = min(best, *candidates, key=cached_loss)
    return best


def mean_choice(
    start: Constants, choices: Choices, losses: Iterable[Callable[[Constants], float]]
) -> Constants:
    """The mean of the constants that each of `losses` chooses, such as one for each past origin.

    The best single choice for all origins follows the one or two with the largest errors.
    """
    chosen = [choose(start, choices, loss) for loss in losses]
    means = {name: round(fmean(getattr(each, name) for each in chosen), 4) for name in choices}
    return replace(start, **means)
