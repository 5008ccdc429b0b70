"""The report of a built warehouse: its time against the build's, and the weight of its pages."""

import sys
import tempfile
from pathlib import Path

from agewise.warehouse.store import open_warehouse
from benchmarks.harness import Result, run_python

_PAGE_LIMIT_MB = 2


def run(db: Path) -> list[Result]:
    """`db` should come from one build: the time to beat is that of its longest."""
    with open_warehouse(db) as connection:
        build_seconds, places, datasets = connection.execute("""
            select (select max(seconds) from meta.builds), count(*),
                string_agg(distinct dataset, ', ' order by dataset)
            from marts.locations
        """).fetchall()[0]
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder)
        usage = run_python(["-m", "agewise", "report", "--db", db, "--out", out])
        megabytes = {path: path.stat().st_size / 1e6 for path in out.rglob("*") if path.is_file()}
    total = sum(megabytes.values())
    library = megabytes[out / "assets" / "vega.js"]
    shared = sum(size for path, size in megabytes.items() if path.stem == "report")
    heaviest = shared + max(size for path, size in megabytes.items() if path.stem[-1].isdigit())
    return [
        Result(
            f"`agewise report`, {datasets} ({places} places)",
            f"{usage.seconds:.1f} s, {usage.peak_gb:.2f} GB peak; {total:.0f} MB written",
            f"building the warehouse, {build_seconds:.1f} s",
            f"{usage.seconds / build_seconds:.2f}",
            "under 1",
            usage.seconds < build_seconds,
        ),
        Result(
            f"its heaviest place page, with script and style, beside the {library:.2f} MB library",
            f"{heaviest:.2f} MB",
            f"the limit, {_PAGE_LIMIT_MB} MB",
            f"{heaviest / _PAGE_LIMIT_MB:.2f}",
            "under 1",
            heaviest < _PAGE_LIMIT_MB,
        ),
    ]


if __name__ == "__main__":
    for result in run(Path(sys.argv[1])):
        print(*result, sep=" | ")
