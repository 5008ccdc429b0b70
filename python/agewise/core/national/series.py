"""One measure of one place by single age, in the years of its file."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd

from agewise.core.national.notices import Notices, listed
from agewise.core.single_ages import OF_MOTHERS, RATES, folded, single_ages
from agewise.demography.arrays import SEXES, Bools, Floats, Ints, ratio

Ending = Literal["open", "bare", "closed"]
_FIRST_MOTHERS_AGE = 15
# Offices print no rate where nobody lives, which from here up is no sign of a fault.
_FEW_LIVE_FROM = 95


@dataclass(frozen=True)
class Series:
    """Arrays are (year, sex, age). The last age is open, or may be if `ending` is bare."""

    measure: str
    years: Ints
    sexes: tuple[str, ...]
    values: Floats
    is_graduated: Bools
    """By year."""
    unlisted: Floats
    """NaN where the file has a row. Elsewhere, the lesser count for one age in the rows beside."""
    ending: Ending = "open"
    last_width: int = 1
    fraction: float = 1
    lexis: str | None = None
    is_derived: bool = False
    absent_rows: int = 0

    @property
    def last_age(self) -> int:
        return self.values.shape[-1] - 1

    @property
    def is_rate(self) -> bool:
        return self.measure in RATES

    def in_years(self, years: Ints) -> Floats:
        return self.values[np.searchsorted(self.years, years)]

    def nearest(self, years: Ints) -> Floats:
        return self.values[abs(self.years - years[:, None]).argmin(axis=1)]

    def having(self, years: Ints, values: Floats, **changes: object) -> "Series":
        """The same measure with other figures, none of them absent."""
        graduated = self.is_graduated[abs(self.years - years[:, None]).argmin(axis=1)]
        facts = {"is_graduated": graduated, "unlisted": np.full(values.shape, np.nan), **changes}
        return replace(self, years=years, values=values, **facts)

    def up_to(self, open_age: int) -> "Series":
        """With this open age. Ages that a closed series lacks are absent rows."""
        if open_age <= self.last_age:
            values = folded(self.measure, self.values, open_age)
            unlisted = self.unlisted[..., : open_age + 1].copy()
            unlisted[..., -1][np.isnan(self.unlisted[..., open_age:]).any(axis=-1)] = np.nan
        else:
            more = ((0, 0), (0, 0), (0, open_age - self.last_age))
            values, unlisted = np.pad(self.values, more), np.pad(self.unlisted, more)
            last = np.fmax(self.unlisted[..., -1], self.values[..., -1])
            unlisted[..., self.last_age + 1 :] = last[..., None]
        absent_rows = self.absent_rows + (open_age > self.last_age) * values[..., 0].size
        return replace(
            self, values=values, unlisted=unlisted, ending="open", absent_rows=absent_rows
        )


def read_series(rows: pd.DataFrame, notices: Notices) -> Series | None:
    """From rows of one measure that are dated alike. None if they have no figures by age."""
    measure = rows.measure.iloc[0]
    unknown = rows[rows.is_age_unknown]
    rows = _whole_years(_by_sex(rows[rows.age.notna()], notices), notices)
    if rows.empty:
        return None
    sex, listed_sexes = pd.factorize(rows.sex)
    sexes = tuple(sorted(listed_sexes))
    if sexes != ("both",) and measure != "fertility_rate":
        sexes = SEXES
    years = np.unique(rows.year)
    starts = rows.age.to_numpy(int)
    is_open = (rows.age_span.isna() | rows.may_be_open).to_numpy()
    ends = starts + rows.age_span.fillna(1).to_numpy(int)
    if measure in OF_MOTHERS:
        starts, ends, is_open = _mothers(starts, ends, is_open)
    cells = (
        np.searchsorted(years, rows.year),
        np.searchsorted(sexes, list(listed_sexes))[sex],
        starts,
    )
    _refuse_repeats(rows.assign(age=starts), notices)
    given = np.full((len(years), len(sexes), ends.max()), np.nan)
    given[cells] = rows.value

    open_age = starts[is_open].min() if is_open.any() else None
    size = ends.max() if open_age is None else open_age + 1
    values, unlisted = np.zeros((2, len(years), len(sexes), size))
    is_graduated = np.zeros(len(years), bool)
    absent_rows = 0
    layouts = _layouts(cells[0], starts, np.where(is_open, starts + 1, ends), is_open)
    for (edges, ends_open), chosen in layouts.items():
        widths = np.diff(edges)
        groups = given[chosen][..., np.minimum(edges[:-1], given.shape[-1] - 1)]
        absent_rows += int(np.isnan(groups).sum())
        beside = np.repeat(_beside(groups / widths), widths, axis=-1)
        if measure in RATES and measure != "fertility_rate":
            groups = _all_rates(groups, edges, years[chosen], measure, notices)
            beside[:] = np.nan
        if measure == "survival_ratio" and widths.max() > 1:
            notices.refuse([measure], "survival ratios must be by single age.")
        # Mothers' ages start where their first group does.
        first = np.searchsorted(edges, starts.min()) if measure in OF_MOTHERS else 0
        listed_groups = np.nan_to_num(groups[..., first:])
        single = single_ages(measure, listed_groups, widths[first:], ends_open, sexes)
        single = np.pad(single, ((0, 0), (0, 0), (edges[first], 0)))
        part = Series(measure, years[chosen], sexes, single, is_graduated[chosen], beside)
        part = part.up_to(size - 1)
        values[chosen], unlisted[chosen] = part.values, part.unlisted
        is_graduated[chosen] = (~np.isnan(groups[..., widths > 1])).any(axis=(1, 2))

    last = rows[is_open & (starts == open_age)]
    ending: Ending = "closed" if last.empty else "bare" if last.may_be_open.all() else "open"
    width = int(last.age_span.max()) if ending == "bare" else 1
    fraction, lexis = rows.year_fraction.iloc[0], "cohort" if rows.is_cohort.iloc[0] else None
    series = Series(
        measure, years, sexes, values, is_graduated, unlisted, ending, width, fraction, lexis
    )
    return _with_unknown(replace(series, absent_rows=absent_rows), unknown, notices)


def _refuse_repeats(rows: pd.DataFrame, notices: Notices) -> None:
    """Of two rows for one cell, one would silently take the other's place."""
    for row in rows[rows.duplicated(["year", "sex", "age"])].head(1).itertuples():
        text = (
            f"{row.measure}, year {row.year}: two age groups start at {row.age}. "
            "Give both sexes and both triangles the same groups."
        )
        notices.refuse([str(row.measure)], text)


def _by_sex(rows: pd.DataFrame, notices: Notices) -> pd.DataFrame:
    by_sex = rows[rows.sex != "both"]
    if by_sex.empty:
        return rows
    if lost := set(rows.year.unique().tolist()) - set(by_sex.year.unique().tolist()):
        measure = rows.measure.iloc[0]
        text = f"{measure} of {listed(lost)} is not used, as only the other years are by sex."
        notices.add("left_out", [measure], lost, text)
    return by_sex


def _whole_years(rows: pd.DataFrame, notices: Notices) -> pd.DataFrame:
    """A cell that is marked as missing or suppressed is no zero, so its year cannot be used."""
    rows = rows[rows.year.isin(rows.year[rows.value.notna()])]
    if rows.empty:
        return rows
    measure = rows.measure.iloc[0]
    if measure in RATES:
        rows = rows[rows.value.notna() | (rows.age < _FEW_LIVE_FROM)]
    holes = rows[rows.value.isna()].sort_values(["year", "age"])
    if holes.empty:
        return rows
    first, kept = holes.iloc[0], rows[~rows.year.isin(holes.year)]
    text = f"{measure} is missing or suppressed for {first.sex}, {first.year}, age {first.age:.0f}"
    if kept.empty:
        notices.refuse([measure], f"{text}, and no year is whole. Use wider age groups.")
    years = set(holes.year)
    notices.add("left_out", [measure], years, f"{text}, so {listed(years)} is not used.")
    return kept


def _mothers(starts: Ints, ends: Ints, is_open: Bools) -> tuple[Ints, Ints, Bools]:
    """The outer groups, such as `under 20` and `45+`, mean the fertile ages that they hold."""
    width = int(np.median(ends - starts))
    youngest = np.minimum(_FIRST_MOTHERS_AGE, ends - 1)
    starts = np.where((starts < 10) & (ends - starts > 1), youngest, starts)
    return starts, np.where(is_open, starts + width, ends), np.zeros_like(is_open)


def _layouts(
    year: Ints, starts: Ints, ends: Ints, is_open: Bools
) -> dict[tuple[tuple[int, ...], bool], list[int]]:
    """The years that share their age groups. Ages without a row are grouped as in other years."""
    usual = {0, *starts.tolist(), *ends.tolist()}
    usual.update(range(0, ends.max(), int(np.median(ends - starts))))
    layouts = defaultdict(list)
    for index in range(year.max() + 1):
        own = year == index
        groups = set(zip(starts[own].tolist(), ends[own].tolist(), strict=True))
        inside = {age for start, end in groups for age in range(start + 1, end)}
        ends_open = bool(is_open[own].any())
        top = ends[own & is_open].min() if ends_open else ends.max()
        edges = tuple(sorted(edge for edge in usual - inside if edge <= top))
        layouts[edges, ends_open or bool(is_open.any())].append(index)
    return layouts


def _beside(density: Floats) -> Floats:
    """For each absent group, the lesser of the listed ones on either side; else NaN."""
    frame = pd.DataFrame(density.reshape(-1, density.shape[-1]))
    if not frame.isna().any(axis=None):
        return np.full(density.shape, np.nan)
    lesser = np.fmin(frame.ffill(axis=1).to_numpy(), frame.bfill(axis=1).to_numpy())
    lesser = lesser.reshape(density.shape)
    # Where one sex has no rows in a year, the other's stand in.
    lesser = np.where(np.isnan(lesser), lesser[:, ::-1], lesser)
    return np.where(np.isnan(density), np.nan_to_num(lesser), np.nan)


def _all_rates(
    groups: Floats, edges: tuple[int, ...], years: Ints, measure: str, notices: Notices
) -> Floats:
    groups = groups.copy()
    for index, (start, _) in enumerate(pairwise(edges)):
        is_absent = np.isnan(groups[..., index])
        if is_absent.any() and start < _FEW_LIVE_FROM:
            year = years[is_absent.any(axis=1)][0]
            notices.refuse([measure], f"{measure}, year {year}: age {start} is missing.")
        groups[..., index] = np.where(is_absent, groups[..., index - 1], groups[..., index])
    return groups


def _with_unknown(series: Series, unknown: pd.DataFrame, notices: Notices) -> Series:
    """People of unknown age are spread over the ages in proportion."""
    unknown = unknown[unknown.year.isin(series.years) & (unknown.value > 0)]
    if unknown.empty or series.is_rate:
        return series
    known = series.values.sum(axis=-1)
    extra = np.zeros_like(known)
    for year, sex, value in zip(unknown.year, unknown.sex, unknown.value, strict=True):
        row = np.searchsorted(series.years, year)
        weights = known[row] * [sex in ("both", each) or each == "both" for each in series.sexes]
        extra[row] += value * ratio(weights, weights.sum())
    text = f"{extra.sum():,.0f} of unknown age in {series.measure} are spread over the ages."
    notices.add("unknown_age", [series.measure], unknown.year, text)
    return replace(series, values=series.values * (1 + ratio(extra, known))[..., None])
