"""Decide which topics must be recomputed for which datasets."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from agewise.errors import AgewiseError
from agewise.sources.formats import FORMATS
from agewise.warehouse.dbt.project import code_digest
from agewise.warehouse.dbt.subjects import settings_of, subjects

Unit = tuple[str, str]
"""A topic and a dataset."""

# With no dataset at all, building for this one creates the marts empty.
NO_DATASET = ""


@dataclass(frozen=True)
class Plan:
    fingerprints: dict[Unit, str]
    """For every unit that could be built."""
    to_build: list[Unit]
    to_drop: list[Unit]
    """Units whose rows are out of date and are not being rebuilt."""

    @property
    def topics(self) -> list[str]:
        """Those that are built for some dataset."""
        return sorted({topic for topic, _ in self.to_build})


def with_needs(topics: Iterable[str]) -> set[str]:
    return {found for name in topics for found in (name, *with_needs(subjects()[name].needs))}


def wanted_topics(only: Iterable[str]) -> set[str]:
    """Users ask `mortality` for cohort life expectancy too, which is a mart of `outlook`."""
    topics = set(only)
    return with_needs(topics | {"outlook"} if "mortality" in topics else topics)


def make_plan(connection: DuckDBPyConnection, only: Iterable[str] | None) -> Plan:
    only = list(subjects() if only is None else only)
    for name in set(only) - set(subjects()):
        raise AgewiseError(f"'{name}' is no topic. The topics are: {', '.join(subjects())}.")
    wanted = wanted_topics(only)
    fingerprints = _fingerprints(connection)
    rows = connection.execute("select topic, dataset, fingerprint from meta.topics").fetchall()
    stored = {(topic, dataset): fingerprint for topic, dataset, fingerprint in rows}
    to_build = [
        unit
        for unit in fingerprints
        if unit[0] in wanted and stored.get(unit) != fingerprints[unit]
    ]
    to_drop = [
        unit for unit in stored if stored[unit] != fingerprints.get(unit) and unit not in to_build
    ]
    return Plan(fingerprints, to_build, to_drop)


def _fingerprints(connection: DuckDBPyConnection) -> dict[Unit, str]:
    layouts = [layout.name for layout in FORMATS if layout.family == "wpp"]
    datasets = connection.execute(
        """select dataset, list((source_id, reader) order by source_id),
            list_contains(?, min(format))
        from meta.sources where dataset is not null group by dataset order by dataset""",
        [layouts],
    ).fetchall() or [(NO_DATASET, [], False)]
    releases = [(dataset, files) for dataset, files, is_wpp in datasets if is_wpp]
    with_fertility = connection.execute("""
        select distinct dataset from raw.un_fertility
        union select distinct dataset from raw.wpp_tables where indicator = 'fertility_share'
        union select distinct dataset from raw.un_grouped where measure = 'fertility_rate'
    """).fetchall()
    settings = connection.execute("select key, value from meta.settings order by key").fetchall()
    fingerprints: dict[Unit, str] = {}
    for name, topic in subjects().items():
        chosen = [row for row in settings if row[0].split(".")[0] in settings_of(name)]
        for dataset, files, _ in datasets:
            reads_others = "always" in topic.reads_other_datasets or (
                "to_borrow" in topic.reads_other_datasets and (dataset,) not in with_fertility
            )
            inputs = (
                code_digest(name),
                files,
                chosen,
                [_content(connection, table, dataset) for table in topic.side_inputs],
                [fingerprints[need, dataset] for need in topic.needs],
                releases if reads_others else None,
            )
            fingerprints[name, dataset] = hashlib.sha256(repr(inputs).encode()).hexdigest()
    return fingerprints


def _content(connection: DuckDBPyConnection, table: str, dataset: str) -> object:
    return connection.execute(
        f"select sum(hash(stored)) from raw.{table} as stored where coalesce(dataset = ?, true)",
        [dataset],
    ).fetchall()
