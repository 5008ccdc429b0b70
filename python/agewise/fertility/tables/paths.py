"""Each place's forecast of fertility, a row a year."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation

from agewise.demography.arrays import Floats, Ints
from agewise.fertility import timing
from agewise.fertility.forecast import forecast_sex_ratio, forecast_tfr
from agewise.fertility.revisions import revision_errors
from agewise.fertility.tables.history import FertilityHistory, Sources
from agewise.fertility.tables.rates import read_fertility
from agewise.frames.nested import INTEGER, NUMBER, groups, subset, with_lists
from agewise.frames.places import Places, read_arrays, stream, to_table

LAST_YEAR = 2150
BOUNDS = ("tfr_lower_95", "tfr_lower_80", "tfr_upper_80", "tfr_upper_95")
COLUMNS = {
    "year": INTEGER,
    "fertility_rate": pa.list_(pa.float32()),
    **dict.fromkeys(("sex_ratio_at_birth", "tfr", *BOUNDS, "mean_age_at_birth"), NUMBER),
    "starting_tfr": NUMBER,
    "shock_percent": NUMBER,
}
_PLACES_AT_ONCE = 128


def fertility_paths(sources: Sources, fertility: DuckDBPyRelation) -> pa.RecordBatchReader:
    def tables() -> Iterator[pa.Table]:
        for history in sources.histories():
            (open_ages,) = read_arrays(sources.locations, history.places, ["open_age"])
            for origin, starting in groups(history.origins.tolist()):
                if origin >= 0:
                    yield from _from_origin(
                        sources, fertility, history, origin, starting, open_ages[starting]
                    )

    return stream(COLUMNS, tables())


def _from_origin(
    sources: Sources,
    fertility: DuckDBPyRelation,
    history: FertilityHistory,
    origin: int,
    chosen: Ints,
    open_ages: Floats,
) -> Iterator[pa.Table]:
    last_year = history.last_year(origin)
    years = np.arange(last_year + 1, max(LAST_YEAR, last_year + 1) + 1)
    levels = history.levels(origin, chosen)
    revisions = revision_errors(levels.steps[:, -1], last_year) if history.is_release else 0.0
    ahead = history.years_ahead(origin, years)
    tfr, bounds = forecast_tfr(levels, history.model(origin), ahead, revisions)
    for open_age, alike in groups(open_ages.astype(int).tolist()):
        for some in np.split(alike, range(_PLACES_AT_ONCE, len(alike), _PLACES_AT_ONCE)):
            places = replace(subset(history.places, chosen[some]), open_age=open_age)
            shares, sex_ratio = _by_age_and_sex(sources, fertility, places, years, tfr[some])
            table = to_table(
                places,
                {"year": years},
                tfr=tfr[some],
                **dict(zip(BOUNDS, np.moveaxis(bounds[some], -1, 0), strict=True)),
                sex_ratio_at_birth=sex_ratio,
                mean_age_at_birth=timing.mean_age(shares),
                starting_tfr=np.exp(levels.steps[some, -1:]),
                shock_percent=100 * np.expm1(levels.shock[some, None]),
            )
            rates = shares * tfr[some, :, None]
            yield with_lists(table, fertility_rate=rates.astype(np.float32))


def _by_age_and_sex(
    sources: Sources, fertility: DuckDBPyRelation, places: Places, years: Ints, tfr: Floats
) -> tuple[Floats, Floats]:
    """The shares of fertility by age, and the sex ratio at birth, in each of `years`."""
    last_year = int(years[0]) - 1
    recent = range(last_year + 1 - timing.HISTORY_YEARS, last_year + 1)
    rates, sex_ratio = read_fertility(sources.used, fertility, places, recent)
    (births,) = read_arrays(sources.annual_totals, places, ["births"], year=recent)
    ahead = (years - last_year).astype(float)
    shares = timing.forecast_shares(rates, tfr, last_year, ahead, births=births)
    return shares, forecast_sex_ratio(sex_ratio, births, ahead)
