"""Record what each dataset has, and why it lacks the rest."""

from collections.abc import Sequence
from typing import Any

from duckdb import DuckDBPyConnection

from agewise.warehouse.dbt.subjects import subjects
from agewise.warehouse.plan import Plan
from agewise.warehouse.schema import insert_rows


def record_coverage(connection: DuckDBPyConnection, plan: Plan, gaps: Sequence[Any]) -> None:
    """Rewrite `meta.coverage` for all but the units that this build left as they were.

    `gaps` are the places that a topic leaves out of a mart: see `Transformed`.
    """
    built = set(connection.execute("select topic, dataset from meta.topics").fetchall())
    for topic in subjects():
        datasets = [dataset for name, dataset in plan.fingerprints if name == topic and dataset]
        fresh = [dataset for dataset in datasets if (topic, dataset) in plan.to_build]
        skipped = [dataset for dataset in datasets if (topic, dataset) not in built]
        kept = sorted(set(datasets) - {*fresh, *skipped})
        connection.execute(
            "delete from meta.coverage where topic = ? and not list_contains(?::varchar[], "
            "dataset)",
            [topic, kept],
        )
        reason = "Left out by --only. Run agewise build to add it."
        marts = subjects()[topic].marts
        rows = [
            (dataset, topic, mart, None, None, False, 0, reason)
            for dataset in skipped
            for mart in marts
        ]
        insert_rows(connection, "meta.coverage", rows)
        if fresh:
            for mart in marts:
                _record_mart(connection, topic, mart, fresh)
            left_out = [(*gap[:5], False, 0, gap[5]) for gap in gaps if gap[1] == topic]
            insert_rows(connection, "meta.coverage", left_out)


def _record_mart(
    connection: DuckDBPyConnection, topic: str, mart: str, datasets: list[str]
) -> None:
    # Every topic adds to the cautions, so a count taken when the core is built would go stale.
    has_places = mart != "cautions" and "location_id" in connection.table(f"marts.{mart}").columns
    place = "location_id" if has_places else "null"
    counts = dict(
        connection.execute(
            f"select dataset, count(distinct {place}) from marts.{mart} "
            "where list_contains(?, dataset) group by dataset",
            [datasets],
        ).fetchall()
    )
    needs = subjects()[topic].marts[mart]
    reasons = {name: needs and f"Needs {needs}." for name in datasets if name not in counts}
    rows = [
        (
            name,
            topic,
            mart,
            None,
            None,
            not reasons.get(name),
            counts.get(name, 0),
            reasons.get(name),
        )
        for name in datasets
    ]
    insert_rows(connection, "meta.coverage", rows)
