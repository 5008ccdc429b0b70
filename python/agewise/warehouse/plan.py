"""Decide which topics must be recomputed for which datasets."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from agewise.topics import TOPICS
from agewise.warehouse.project import code_digest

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


def with_needs(topics: Iterable[str]) -> set[str]:
    return {found for name in topics for found in (name, *with_needs(TOPICS[name].needs))}


def make_plan(connection: DuckDBPyConnection, only: Iterable[str] | None) -> Plan:
    wanted = with_needs(TOPICS if only is None else only)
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
    datasets = connection.execute("""
        select dataset, list(source_id order by source_id), min(format) in ('un_csv', 'wpp_wide')
        from meta.sources where dataset is not null group by dataset order by dataset
    """).fetchall() or [(NO_DATASET, [], False)]
    releases = [(dataset, files) for dataset, files, is_wpp in datasets if is_wpp]
    with_fertility = connection.execute("""
        select distinct dataset from raw.un_fertility
        union select distinct dataset from raw.wpp_tables where indicator = 'fertility_share'
    """).fetchall()
    settings = connection.execute("select key, value from meta.settings order by key").fetchall()
    fingerprints: dict[Unit, str] = {}
    for name, topic in TOPICS.items():
        chosen = [row for row in settings if row[0].split(".")[0] in topic.settings]
        for dataset, files, _ in datasets:
            reads_others = topic.reads_other_datasets == "always" or (
                topic.reads_other_datasets == "to_borrow" and (dataset,) not in with_fertility
            )
            inputs = (
                code_digest(),
                files,
                chosen,
                [_content(connection, table, dataset) for table in topic.raw_tables],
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
