"""Ten times the places, as a subnational user would have."""

from pathlib import Path

from agewise.warehouse.store import open_warehouse
from benchmarks.harness import Result
from benchmarks.release import COUNTRIES, against, clean_build, release


def run(work: Path) -> list[Result]:
    """Set against the build that the suite `release` has just made, if it has."""
    usual, db = work / "release.duckdb", work / "scaling.duckdb"
    if not usual.exists():
        clean_build(release(work, COUNTRIES), usual)
    with open_warehouse(usual) as warehouse:
        seconds = warehouse.execute("select seconds from meta.builds").fetchall()[0][0]
    tenfold = clean_build(release(work, 10 * COUNTRIES), db)
    db.unlink()
    name = f"{10 * COUNTRIES:,} places, every mart and check"
    return [against(name, tenfold, f"{COUNTRIES} places", seconds, 12, 8)]
