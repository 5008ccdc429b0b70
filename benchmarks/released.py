"""Today's code beside the released commit, on the same inputs and the same libraries."""

import shutil
import subprocess
import sys
from pathlib import Path

from benchmarks.harness import Result, Usage, run_python
from validation.forecast_data import DATA, ROOT

COMMIT = "cc33309"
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

    def both(repeats: int, *arguments: object) -> list[tuple[Usage, float]]:
        """Each code's best usage, and its file's size in GB."""

        def once(code: Path) -> tuple[Usage, float]:
            db.unlink(missing_ok=True)
            usage = run_python(["-c", _RUN, code / "python", *arguments, "--db", db], cwd=work)
            return usage, db.stat().st_size / 1e9

        runs = [[once(code) for code in (old, ROOT)] for _ in range(repeats)]
        return [min(each) for each in zip(*runs, strict=True)]

    def faster(name: str, runs: list[tuple[Usage, float]], times: float) -> Result:
        theirs, ours = (usage.seconds for usage, _ in runs)
        figures = f"{ours:.1f} s", f"{_PEER}, {theirs:.1f} s", f"{theirs / ours:.2f} times as fast"
        return Result(name, *figures, f"at least {times:g}", theirs / ours >= times)

    # The first run of each fills its cache of the parsed project.
    small = both(4, "build", DATA / "sweden", "--only", "ageing")
    demo = both(2, "demo")
    real = both(1, "build", *sorted(path for path in DATA.iterdir() if path.is_dir()))
    (_, old_size), (_, size) = real
    sizes = f"{size:.2f} GB", f"{_PEER}, {old_size:.2f} GB", f"{size / old_size:.2f}"
    return [
        faster("One country, to the ageing marts, in a new warehouse", small, 2.5),
        faster("`demo`, every mart", demo, 2),
        faster("The real data, every mart", real, 1),
        Result("Its published file", *sizes, "under 1 GB", size < 1),
    ]
