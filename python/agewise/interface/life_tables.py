"""A life table from death rates, with no warehouse."""

from __future__ import annotations

from typing import TYPE_CHECKING

from agewise.errors import AgewiseError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from pandas import DataFrame

_RADIX = 100_000
_HIGHEST_RATE = 50


def life_table(mx: ArrayLike, sex: str = "both", ages: ArrayLike | None = None) -> DataFrame:
    """A period life table with the columns of `marts.life_tables`, from deaths per year lived.

    `ages` are the groups' first years: 0, 1, 2, ... or 0, 1, 5, 10, ... The last group is open. By
    default they are the index of a Series that has such an index, or else single years from 0.
    """
    import numpy as np
    import pandas as pd

    from agewise.demography import life_table as method
    from agewise.demography.arrays import SEXES

    if sex not in (*SEXES, "both"):
        raise AgewiseError(f"sex is '{sex}': use female, male or both.")
    if ages is None and isinstance(mx, pd.Series) and _is_by_age(mx.index.name, mx.index[:3]):
        ages = mx.index
    try:
        rates = np.asarray(mx, float)
        starts = np.arange(rates.size) if ages is None else np.asarray(ages, float)
    except (TypeError, ValueError) as error:
        raise AgewiseError(f"mx and ages must be numbers ({error}).") from None
    if rates.ndim != 1 or rates.size < 2 or starts.shape != rates.shape:
        raise AgewiseError("mx must be one rate for each age group, and there must be two or more.")
    abridged = method.abridged_ages(5 * max(len(rates) - 2, 4))
    if not (np.array_equal(starts, np.arange(len(rates))) or np.array_equal(starts, abridged)):
        raise AgewiseError("ages must run 0, 1, 2, ... or else 0, 1, 5, 10, ... to 20 or more.")
    for age, rate in zip(starts, rates, strict=True):
        if not 0 <= rate <= _HIGHEST_RATE:
            hint = " Rates are per person, not per 1,000." if rate > 0 else ""
            raise AgewiseError(f"mx at age {age:g} is {rate:g}, not 0 to {_HIGHEST_RATE}.{hint}")
    if rates[-1] == 0:
        raise AgewiseError(f"mx at age {starts[-1]:g} and over is 0, so nobody would ever die.")

    table = method.life_table(rates, starts, sex=(*SEXES, "both").index(sex))
    return pd.DataFrame(
        {
            "age": table.ages,
            "age_span": pd.array([*np.diff(table.ages), None], "Int64"),
            "mx": table.mx,
            "qx": table.qx,
            "ax": table.ax,
            "lx": _RADIX * table.lx,
            "dx": _RADIX * table.dx,
            "person_years": _RADIX * table.person_years,
            "ex": table.ex,
        }
    )


def _is_by_age(name: object, labels: ArrayLike) -> bool:
    return str(name).lower() == "age" or list(labels) == [0, 1, 5]  # type: ignore[arg-type]
