"""Rows of `counterfactuals`."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation

from agewise.demography import indicators
from agewise.demography.cohort_component import project_populations
from agewise.demography.life_table import life_table
from agewise.demography.stable import MIGRATION_RULES
from agewise.frames.places import batches, stream, to_table
from agewise.projection.counterfactual import (
    counterfactual_rates,
    project_counterfactual,
)
from agewise.projection.tables.history import History, Marts, event_years, read_history

_MEASURES = (
    "population",
    "mean_age",
    "median_age",
    "share_65_plus",
    "support_ratio",
    "poat",
    "poadr",
)
_COLUMNS = {
    "base_year": pa.int32(),
    "scenario": pa.string(),
    "year": pa.int32(),
    **dict.fromkeys(_MEASURES, pa.float64()),
    "migration_assumption": pa.string(),
}


def counterfactuals(
    locations: DuckDBPyRelation, marts: Marts, base_years: Sequence[int]
) -> pa.RecordBatchReader:
    def tables() -> Iterator[pa.Table]:
        for places in batches(locations):
            done: set[tuple[int, int]] = set()
            for base_year in base_years:
                if years := event_years(places, first=base_year):
                    yield from _first_runs(read_history(marts, places, years), done)

    return stream(_COLUMNS, tables())


def _first_runs(history: History, done: set[tuple[int, int]]) -> Iterator[pa.Table]:
    """Project each place's earliest run, unless an earlier base year led to the same one."""
    started: set[int] = set()
    for run in history.unbroken_runs():
        ids = run.places.ids.tolist()
        is_new = [id_ not in started and (id_, run.years.start) not in done for id_ in ids]
        done |= {(id_, run.years.start) for id_ in set(ids) - started}
        started |= set(ids)
        if any(is_new):
            for table in _project(run):
                yield table.filter(np.repeat(is_new, len(run.years) + 1))


def _project(history: History) -> Iterator[pa.Table]:
    table_survival = life_table(history.mx).survival_ratios()
    actual = history.rates(table_survival)
    scenarios = counterfactual_rates(actual, table_survival, history.territory)
    years = range(history.years.start, history.years.stop + 1)
    for name, rates in scenarios.items():
        if name.startswith("constant"):
            by_sex, rule = project_counterfactual(history.population, actual, rates)
            assumption = MIGRATION_RULES[rule, None]
        else:
            by_sex = project_populations(history.population[:, 0], rates.each_step())
            assumption = np.array("numbers" if name == "actual" else "none")
        people = by_sex.sum(axis=-2)
        # Rounding leaves traces in empty ages, which must not become the denominator of a ratio.
        people[people < 1e-9] = 0
        threshold = history.threshold[:, :1] if name == "constant_mortality" else history.threshold
        yield to_table(
            history.places,
            {"year": years},
            base_year=years.start,
            scenario=name,
            population=people.sum(axis=-1),
            mean_age=indicators.mean_age(people),
            median_age=indicators.median_age(people),
            share_65_plus=indicators.share_from(people),
            support_ratio=indicators.support_ratio(people),
            poat=threshold,
            poadr=indicators.dependency_ratio(people, threshold),
            migration_assumption=assumption,
        )
