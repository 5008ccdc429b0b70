"""Today's code beside the released commit, on the same inputs and the same libraries."""

import shutil
import subprocess
import sys
from pathlib import Path

from benchmarks.harness import Result, Usage, run_python
from validation.forecast_data import DATA, ROOT

COMMIT = "1c5de6b"
_PEER = f"commit {COMMIT}"
_RUN = (
    "import sys; sys.path.insert(0, sys.argv.pop(1)); "
    "from agewise.cli import main; sys.exit(main())"
)


def run(work: Path) -> list[Result]:
    if not (DATA / "wpp2019").is_dir():
        print(f"released: skipped, as the real data is not in {DATA}", file=sys.stderr)
        return []
    old, db = work / COMMIT, work / "compared.duckdb"
    subprocess.run(["git", "archive", "-o", work / "old.zip", COMMIT], cwd=ROOT, check=True)
    shutil.unpack_archive(work / "old.zip", old)

    def both(repeats: int, *arguments: object) -> list[Usage]:
        """Each code's best usage."""

        def once(code: Path) -> Usage:
            db.unlink(missing_ok=True)
            return run_python(["-c", _RUN, code / "python", *arguments, "--db", db], cwd=work)

        runs = [[once(code) for code in (old, ROOT)] for _ in range(repeats)]
        return [min(each) for each in zip(*runs, strict=True)]

    def beside(name: str, runs: list[Usage], times: float) -> Result:
        theirs, ours = runs
        figures = f"{ours.seconds:.1f} s", f"{_PEER}, {theirs.seconds:.1f} s"
        ratio = ours.seconds / theirs.seconds
        return Result(name, *figures, f"{ratio:.2f}", f"at most {times:g}", ratio <= times)

    # The first run of each fills its cache of the parsed project.
    small = both(4, "build", DATA / "sweden", "--only", "ageing")
    whole = both(1, "build", DATA.parent / "field" / "wpp2024")
    return [
        beside("One country, to the ageing marts, in a new warehouse", small, 1.25),
        beside("WPP 2024, every mart", whole, 1),
    ]
