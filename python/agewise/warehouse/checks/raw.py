"""Choose the raw rows to check, profile them, and keep what Great Expectations finds."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import pandas as pd
from duckdb import DuckDBPyConnection

from agewise.sources.formats import RAW_TABLES, SIDE_TABLES
from agewise.sources.raw import RawTable
from agewise.warehouse.checks.faults import checks_of, file_label
from agewise.warehouse.checks.profile import profile
from agewise.warehouse.checks.results import Check
from agewise.warehouse.checks.suites import Verdict
from agewise.warehouse.schema import insert_rows

_SAME_KEY = "raw_table = ? and dataset is not distinct from ?"


@dataclass
class Profiles:
    """One for each raw table and dataset to be judged. Side inputs have the dataset None."""

    frames: list[tuple[RawTable, pd.DataFrame]] = field(default_factory=list)
    datasets: list[str | None] = field(default_factory=list)
    repeats: list[Check] = field(default_factory=list)

    def checks(self, connection: DuckDBPyConnection, verdicts: Sequence[Verdict]) -> list[Check]:
        found = list(self.repeats)
        for table in RAW_TABLES:
            pairs = zip(self.frames, verdicts, strict=True)
            judged = [(frame, verdict) for (own, frame), verdict in pairs if own is table]
            found += checks_of(connection, table, judged)
        return found

    def store(
        self, connection: DuckDBPyConnection, verdicts: Sequence[Verdict], build_id: int
    ) -> None:
        """Replace these results in `meta.validations`, and drop those whose rows are gone."""
        for (table, _), dataset, verdict in zip(self.frames, self.datasets, verdicts, strict=True):
            key = [table.name, dataset]
            connection.execute(f"delete from meta.validations where {_SAME_KEY}", key)
            insert_rows(connection, "meta.validations", [(*key, build_id, verdict.result)])
        stored = connection.execute("select raw_table, dataset from meta.validations").fetchall()
        for name, dataset in stored:
            rows = f"from raw.{name} where dataset is not distinct from ? limit 1"
            if not connection.execute(rows, [dataset]).fetchall():
                connection.execute(
                    f"delete from meta.validations where {_SAME_KEY}", [name, dataset]
                )


def side_input_ids(connection: DuckDBPyConnection) -> set[int]:
    found = connection.execute("select source_id from meta.sources where dataset is null")
    return {source_id for (source_id,) in found.fetchall()}


def profile_files(connection: DuckDBPyConnection, source_ids: Collection[int]) -> Profiles:
    """Profile the rows that came from these files. Rows repeated exactly are kept once."""
    found = Profiles()
    for table in RAW_TABLES if source_ids else ():
        by_dataset = connection.execute(
            f"""select dataset, list(distinct source_id order by source_id) from raw.{table.name}
            where source_id in ({_listed(source_ids)}) group by dataset order by dataset"""
        ).fetchall()
        repeats: list[int] = []
        for dataset, own in by_dataset:
            frame = profile(connection, table, own)
            may_repeat = table in SIDE_TABLES or frame["repeated_rows"].any()
            if may_repeat and (repeated := _repeats(connection, table, own)):
                repeats += repeated
                frame = profile(connection, table, own)
            found.frames.append((table, frame))
            found.datasets.append(dataset)
        if repeats:
            files = ", ".join(file_label(connection, each) for each in sorted(set(repeats)))
            message = f"{files}: rows that repeat others exactly are counted once."
            name = f"{table.name}.no_repeated_rows"
            found.repeats.append(Check("raw", name, "warn", len(repeats), message))
    return found


def _listed(source_ids: Collection[int]) -> str:
    return ", ".join(map(str, source_ids))


def _repeats(connection: DuckDBPyConnection, table: RawTable, source_ids: list[int]) -> list[int]:
    """The file of each row that repeats another exactly. A dataset's repeats are deleted.

    A side input keeps those that it shares with another file, since that one may be removed.
    """
    rows = f"from raw.{table.name} where source_id in ({_listed(source_ids)})"
    same = ", ".join([*table.key, *table.columns])

    def repeated(by: str) -> str:
        return f"{rows} qualify row_number() over (partition by {by} order by source_id) > 1"

    found = connection.execute(f"select source_id {repeated(same)}").fetchall()
    if found:
        spare = repeated(f"source_id, {same}" if table in SIDE_TABLES else same)
        connection.execute(f"delete from raw.{table.name} where rowid in (select rowid {spare})")
    return [source_id for (source_id,) in found]
