"""The suites, and the table that each gives."""

from importlib import import_module
from pathlib import Path

from benchmarks.harness import Result, peak_gb

BUILDS = ("released", "release", "scaling")
SUITES = (*BUILDS, "refresh", "migration", "projection", "longevity", "forecast")


def run_suite(name: str, work: Path) -> str:
    suite = import_module(f"benchmarks.{name}")
    results: list[Result] = suite.run(work) if name in BUILDS else suite.run()
    rows = [
        ("work", "agewise", "set against", "ratio", "target", "met"),
        ("---",) * 6,
        *((*result[:-1], "yes" if result.is_met else "**no**") for result in results),
    ]
    table = "\n".join("| " + " | ".join(row) + " |" for row in rows)
    if name in (*BUILDS, "refresh"):
        return table
    return f"{table}\n\nPeak memory of the process that timed these: {peak_gb():.2f} GB."
