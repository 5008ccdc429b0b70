"""Find a place's open age group. A highest age is open only if nothing says otherwise."""

from dataclasses import replace

import numpy as np

from agewise.core.national.notices import Notices
from agewise.core.national.series import Series
from agewise.demography.arrays import Floats

STOCKS = ("population", "exposure")
# So few live to this age that it makes no difference whether the last one is open.
_OLDEST = 105
_USUAL_OPEN_AGE = 100
_LOWEST_OPEN_AGE = 20
_YEARLY_RISE = 0.1
_HIGHEST_RATE = 0.7


def with_one_open_age(tables: list[Series], notices: Notices) -> list[Series]:
    """All folded to the lowest open age. Those that stop short of it gain absent rows."""
    settled = [_settled(each, tables, notices) for each in tables]
    open_ages = [each.last_age for each in settled if each.ending == "open"]
    open_age = min(open_ages, default=max(_USUAL_OPEN_AGE, *(x.last_age + 1 for x in settled)))
    for each in settled:
        if each.last_age < _LOWEST_OPEN_AGE and each.ending == "open":
            text = f"{each.measure} must be by age up to {_LOWEST_OPEN_AGE} at least."
            notices.refuse([each.measure], text)
        if each.is_rate and each.last_age < open_age:
            notices.refuse([each.measure], _stops(each))
    return [each.up_to(open_age) for each in settled]


def _stops(series: Series) -> str:
    return (
        f"{series.measure} at ages {series.last_age + 1} and over is missing: there is no open age "
        f"group. If the last group includes all above it, write it as such, as in 85+."
    )


def _settled(series: Series, others: list[Series], notices: Notices) -> Series:
    last_closed = series.last_age + series.last_width - 1
    if series.ending == "open" or last_closed >= (
        _USUAL_OPEN_AGE - 1 if series.is_rate else _OLDEST
    ):
        return replace(series, ending="open")
    if series.ending == "closed":
        return series
    if _is_open(series, others):
        return replace(series, ending="open")
    spread = np.repeat(series.values[..., -1:], series.last_width, axis=-1)
    values = np.concatenate(
        [series.values[..., :-1], spread if series.is_rate else spread / series.last_width], axis=-1
    )
    more = ((0, 0), (0, 0), (0, series.last_width - 1))
    unlisted = np.pad(series.unlisted, more, mode="edge")
    return replace(series, values=values, unlisted=unlisted, ending="closed")


def _is_open(series: Series, others: list[Series]) -> bool:
    """Whether a bare last age holds all above it, by a measure that goes on or by itself."""
    last, own = series.last_age, series.values.sum(axis=(0, 1))
    longer = [each for each in others if each.last_age > last + series.last_width]
    partners = {"deaths": STOCKS, **dict.fromkeys(STOCKS, ("deaths",))}.get(series.measure, ())
    for other in (each for each in longer if each.measure in partners):
        beside = other.nearest(series.years).sum(axis=(0, 1))
        if (verdict := _fits_open(series, own, beside)) is not None:
            return verdict
    if series.last_width > 1 or last < 1:
        return True
    if series.measure == "death_probability" or series.measure == "survival_ratio":
        return last >= 90 or own[-1] > 1.2 * own[-2]
    if series.is_rate:
        return last >= 90 or not longer or own[-1] > 1.2 * own[-2]
    # An open group has several times the people of the age before it.
    return last > 95 or own[-2] < 500 or own[-1] > 1.2 * own[-2]


def _fits_open(series: Series, own: Floats, beside: Floats) -> bool | None:
    """Carry the death rates of the ten ages before on, and see which count the last is nearer."""
    last = series.last_age
    before = slice(max(last - 10, 0), last)
    deaths, people = (own, beside) if series.measure == "deaths" else (beside, own)
    if deaths[before].sum() < 20 or not people[before].sum():
        return None
    rise = np.exp(_YEARLY_RISE * (np.arange(len(beside)) - last))
    rates = rise * deaths[before].sum() / (people[before] * rise[before]).sum()
    rates = np.minimum(rates, _HIGHEST_RATE)[last:]
    expected = beside[last:] * rates if series.measure == "deaths" else beside[last:] / rates
    if_open, if_closed = expected.sum(), expected[: series.last_width].sum()
    return bool(own[-1] ** 2 >= if_open * if_closed or if_open < 1.3 * if_closed)
