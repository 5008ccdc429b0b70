"""Run the stored scenarios: rows of `int_scenario_years`."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from agewise.demography.arrays import FEMALE, MALE, Floats
from agewise.frames.nested import with_lists
from agewise.frames.places import stream, text_literal, to_table
from agewise.scenarios.definition import FertilityPath, LifeExpectancyPath, MigrationPath, Scenario
from agewise.scenarios.paths import Outcome, Path, Replacement, run_scenario
from agewise.scenarios.tables.baseline import Start, read_baselines

_PROFILES = ("female", "male", "population_start", "deaths", "net_migration", "territorial_change")
_COLUMNS = {
    "scenario": pa.string(),
    "variant": pa.string(),
    "year": pa.int32(),
    **dict.fromkeys(("boundary", "tfr", "e0_female", "e0_male"), pa.float64()),
    "unmet_emigration": pa.float64(),
    "is_target_met": pa.bool_(),
    "is_extrapolated": pa.bool_(),
    **dict.fromkeys(_PROFILES, pa.list_(pa.float64())),
}


def scenario_years(
    connection: DuckDBPyConnection, definitions: DuckDBPyRelation, remaining_years: float
) -> pa.RecordBatchReader:
    """`connection` is a dbt session or an open warehouse, and `definitions` rows of scenarios."""

    def tables() -> Iterator[pa.Table]:
        groups = definitions.aggregate("dataset, definition, base_year, list(location_id)")
        for dataset, definition, base_year, ids in sorted(groups.fetchall()):
            scenario = Scenario.model_validate_json(definition)
            years = range(base_year, scenario.horizon + 1)
            chosen = f"dataset = {text_literal(dataset)} and list_contains({ids}, location_id)"
            locations = connection.sql("from marts.locations").filter(chosen)
            starts = read_baselines(connection, locations, years, scenario.basis, remaining_years)
            for start in starts:
                yield from _variants(scenario, years, start)

    return stream(_COLUMNS, tables())


def _variants(scenario: Scenario, years: range, start: Start) -> Iterator[pa.Table]:
    base_year, baseline = years.start, start.baseline
    outcomes = {
        "baseline": run_scenario(baseline, Path(), Path(), Path()),
        "scenario": run_scenario(
            baseline,
            _path(scenario.fertility, base_year),
            _path(scenario.life_expectancy, base_year),
            _migration(scenario.migration, base_year),
        ),
    }
    for variant, outcome in outcomes.items():
        is_met = outcome.is_target_met
        table = to_table(
            start.places,
            {"year": years},
            scenario=scenario.name,
            variant=variant,
            boundary=outcome.threshold,
            tfr=_to_horizon(outcome.tfr),
            e0_female=outcome.e0[..., FEMALE],
            e0_male=outcome.e0[..., MALE],
            unmet_emigration=_to_horizon(outcome.unmet_emigration),
            is_target_met=np.nan if is_met is None else _to_horizon(is_met.astype(float)),
            is_extrapolated=start.is_extrapolated,
        )
        yield with_lists(table, **_profiles(outcome))


def _profiles(outcome: Outcome) -> dict[str, Floats]:
    """The population by sex, and the year's accounts by age reached with the sexes together."""
    cohorts, deaths, migrants, ends = (
        np.stack([getattr(step, name).sum(axis=-2) for step in outcome.steps], axis=1)
        for name in ("cohorts", "deaths", "net_migration", "population")
    )
    territory = outcome.population[:, 1:].sum(axis=-2) - ends
    accounts = map(_to_horizon, (cohorts, deaths, migrants, territory))
    stocks = (outcome.population[:, :, sex] for sex in (FEMALE, MALE))
    return dict(zip(_PROFILES, (*stocks, *accounts), strict=True))


def _to_horizon(events: Floats) -> Floats:
    """The horizon has a 1 January, but no events."""
    return np.concatenate([events, np.full_like(events[:, :1], np.nan)], axis=1)


def _path(given: FertilityPath | LifeExpectancyPath | MigrationPath, base_year: int) -> Path:
    assert given.path != "replacement"
    value: float | Floats | None = given.factor if given.path == "scaled" else given.value
    if isinstance(given, LifeExpectancyPath) and given.female is not None:
        value = np.array([given.female, given.male])
    is_rate = isinstance(given, MigrationPath) and given.unit == "per_1000"
    return Path(given.path, value, (given.year or base_year) - base_year, is_rate)


def _migration(given: MigrationPath, base_year: int) -> Path | Replacement:
    if given.indicator is None:
        return _path(given, base_year)
    minimum = -np.inf if given.minimum is None else given.minimum
    return Replacement(given.indicator, given.value, minimum)
