"""What a build says when it ends: what was built, what needs care, and what to try next."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from agewise.warehouse.checks.results import Check, warn
from agewise.warehouse.plan import Plan

log = logging.getLogger(__name__)

_SCHEMAS = ("marts", "meta", "raw", "stored")
_DATASETS = """
    select dataset, count(*), min(first_year), max(last_observed_year), bool_and(is_fictional),
        count(*) filter (
            (dataset, location_id) in (select (dataset, location_id) from marts.cautions)
        ),
        (select count(*) filter (is_available) from meta.coverage as own
            where own.dataset = locations.dataset and location_id is null),
        (select count(*) from meta.coverage as own where own.dataset = locations.dataset
            and not is_available and location_id is null and reason not like '%--only%')
    from marts.locations where list_contains(?, dataset) group by dataset order by dataset
"""


@dataclass(frozen=True)
class Summary:
    built: list[str]
    care: list[str]
    is_fictional: bool
    example: str | None
    """A mart that has rows."""

    def tell(self, db: Path, checks: Sequence[Check], seconds: float) -> None:
        statuses = [check.status for check in checks]
        counts = statuses.count("pass"), statuses.count("warn")
        log.info("Published %s in %.0f s: %d checks passed, %d warned.", db, seconds, *counts)
        for line in self.built:
            log.info("  %s", line)
        # The generated world has a catastrophe on purpose, and nobody can mend it.
        is_shown = not self.is_fictional or log.isEnabledFor(logging.DEBUG)
        if self.care or (is_shown and counts[1]):
            log.info("Needs care:")
        warn(checks if is_shown else [])
        for line in self.care:
            log.info("  %s", line)
        if db.stem.lower() in _SCHEMAS:
            log.warning(
                "Other programs confuse a file called %s with the schema of that name. Rename it, "
                "or have them run: attach '%s' as warehouse (read_only); use warehouse",
                *[db.name] * 2,
            )
        if self.example:
            option = "" if db == Path("agewise.duckdb") else f' --db "{db}"'
            log.info("Try next:")
            log.info('  agewise sql "from marts.%s limit 5"%s', self.example, option)
            log.info("  agewise report%s", option)


def describe_plan(plan: Plan) -> str:
    topics: dict[str, list[str]] = {}
    for topic, dataset in plan.to_build:
        topics.setdefault(dataset, []).append(topic)
    groups: dict[str, list[str]] = {}
    for dataset, names in topics.items():
        groups.setdefault(", ".join(names), []).append(dataset or "no dataset")
    return "; ".join(f"{names} for {', '.join(datasets)}" for names, datasets in groups.items())


def summarise(connection: DuckDBPyConnection, plan: Plan) -> Summary:
    names = sorted({dataset for _, dataset in plan.to_build})
    rows = connection.execute(_DATASETS, [names]).fetchall() if names else []
    built, care = [], []
    for name, places, first, last, _, cautioned, tables, lacking in rows:
        years = f"{first}-{last}" if first else f"up to {last}"
        more = f" ({lacking} more would need other inputs: see agewise status)" if lacking else ""
        sizes = f"{_count(places, 'place')}, estimates {years}, {_count(tables, 'table')}"
        built.append(f"{name}: {sizes}{more}")
        if cautioned:
            care.append(
                f"{name}: marts.cautions qualifies figures of {_count(cautioned, 'place')}."
            )
    filled = connection.execute(
        """select mart from meta.coverage
        where mart in ('ageing_indicators', 'locations') and places > 0 order by mart limit 1"""
    ).fetchall()
    is_fictional = bool(rows) and all(row[4] for row in rows)
    return Summary(built, care, is_fictional, filled[0][0] if rows and filled else None)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
