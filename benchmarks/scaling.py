"""Ten times the places, as a subnational user would have."""

import os
from pathlib import Path

from benchmarks.harness import Result
from benchmarks.release import against, clean_build, release


def run(work: Path) -> list[Result]:
    places, db = int(os.environ.get("AGEWISE_SCALING_PLACES", "40")), work / "scaling.duckdb"
    usual = clean_build(release(work, places), db)
    tenfold = clean_build(release(work, 10 * places), db)
    db.unlink()
    name = f"{10 * places:,} places, every mart and check"
    return [against(name, tenfold, f"{places} places", usual.seconds, 12, 8)]
