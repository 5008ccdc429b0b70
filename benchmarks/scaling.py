"""Ten times the places, as a subnational user would have."""

from pathlib import Path

from benchmarks.harness import Result
from benchmarks.release import COUNTRIES, against, clean_build, release


def run(work: Path) -> list[Result]:
    db = work / "scaling.duckdb"
    usual = clean_build(release(work, COUNTRIES), db)
    tenfold = clean_build(release(work, 10 * COUNTRIES), db)
    db.unlink()
    name = f"{10 * COUNTRIES:,} places, every mart and check"
    return [against(name, tenfold, f"{COUNTRIES} places", usual.seconds, 12, 8)]
