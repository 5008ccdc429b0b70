"""Ten times the places, as a subnational user would have."""

import os
from pathlib import Path

from benchmarks.harness import Result, Usage
from benchmarks.municipalities import write_municipalities
from benchmarks.release import against, clean_build


def run(work: Path) -> list[Result]:
    places, db = int(os.environ.get("AGEWISE_SCALING_PLACES", "237")), work / "scaling.duckdb"

    def build(count: int) -> Usage:
        folder = work / f"municipalities_{count}"
        if not folder.exists():
            write_municipalities(folder, count)
        return clean_build(folder, db)

    usual, tenfold = build(places), build(10 * places)
    name = f"{10 * places:,} municipalities, every mart and check"
    return [against(name, tenfold, f"{places} of them", usual.seconds, 12, 8)]
