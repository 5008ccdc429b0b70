"""Whole builds of a generated release, as users run them."""

import shutil
from pathlib import Path

from agewise.warehouse.store import open_warehouse
from agewise.world import generate_world, write_release
from benchmarks import report
from benchmarks.harness import Result, Usage, best_time, run_python

COUNTRIES = 237


def release(work: Path, countries: int) -> Path:
    """Generated once, as that takes as long as a build."""
    folder = work / f"release_{countries}"
    if not folder.exists():
        write_release(generate_world(countries), work / "unfinished")
        (work / "unfinished").rename(folder)
    return folder


def agewise(*arguments: object) -> Usage:
    return run_python(["-m", "agewise", *arguments])


def clean_build(files: Path, db: Path, *options: object) -> Usage:
    db.unlink(missing_ok=True)
    return agewise("build", files, "--db", db, *options)


def against(
    work: str, ours: Usage, peer: str, seconds: float, times: float, memory_gb: float | None = None
) -> Result:
    ratio = ours.seconds / seconds
    digits = 2 if ours.seconds < 10 else 0
    memory = f", {ours.peak_gb:.2f} GB" if ours.seconds > 1 else ""
    return Result(
        work,
        f"{ours.seconds:.{digits}f} s{memory}",
        f"{peer}, {seconds:.{digits}f} s",
        f"{ratio:.2f}",
        f"at most {times:g}" + (f"; under {memory_gb:g} GB" if memory_gb else ""),
        ratio <= times and (memory_gb is None or ours.peak_gb < memory_gb),
    )


def run(work: Path) -> list[Result]:
    files, db = release(work, COUNTRIES), work / "release.duckdb"
    # A shared machine's speed drifts, so each build is set against the reads on either side of it.
    before = _bare_read(files, work)
    ageing = clean_build(files, db, "--only", "ageing")
    between = _bare_read(files, work)
    whole = clean_build(files, db)
    after = _bare_read(files, work)
    peer = "DuckDB reading the files into tables"
    megabytes, gzipped = (
        db.stat().st_size / 1e6,
        sum(x.stat().st_size for x in files.iterdir()) / 1e6,
    )
    return [
        against(
            "A full release, to the ageing marts", ageing, peer, (before + between) / 2, 1.6, 4
        ),
        against("The same, every mart and check", whole, peer, (between + after) / 2, 3.5, 4),
        Result(
            "The published file",
            f"{megabytes:.0f} MB",
            f"the gzipped input, {gzipped:.0f} MB",
            f"{megabytes / gzipped:.2f}",
            "at most 1",
            megabytes <= gzipped,
        ),
        *_changes(work, db, whole),
        *_queries(db),
        *report.run(db),
    ]


def _bare_read(files: Path, work: Path) -> float:
    db = work / "read.duckdb"
    db.unlink(missing_ok=True)
    usage = run_python([Path(__file__).with_name("read_only.py"), files, db])
    db.unlink()
    return usage.seconds


def _changes(work: Path, db: Path, whole: Usage) -> list[Result]:
    copy, config = work / "changed.duckdb", work / "changed.toml"
    config.write_text("[counterfactual]\nbase_year = 1980\n")
    changes = {
        "Changing the counterfactuals' base year": ["--config", config],
        "Adding a dataset of one country": [release(work, 1), "--name", "added"],
    }
    results = []
    for name, arguments in changes.items():
        shutil.copyfile(db, copy)
        usage = agewise("build", *arguments, "--db", copy)
        results.append(against(name, usage, "the clean build", whole.seconds, 0.5))
    for path in work.glob("changed.*"):
        path.unlink()
    return results


def _queries(db: Path) -> list[Result]:
    query = "select year, poat, poadr from marts.ageing_indicators where iso3 = 'XAB'"
    script = (
        "import duckdb, sys; print(duckdb.connect(sys.argv[1], "
        "True).execute(sys.argv[2]).fetchall())"
    )
    bare = min(run_python(["-c", script, db, query]).seconds for _ in range(7))
    commands = {
        "`agewise sql`, one country": ["sql", query],
        "`agewise status`": ["status"],
        "`agewise --help`": ["--help"],
    }
    results = [
        against(
            name,
            min(agewise("--db", db, *words) for _ in range(7)),
            "a bare script with the query",
            bare,
            2,
        )
        for name, words in commands.items()
    ]
    with open_warehouse(db) as connection:

        def seconds(sql: str) -> float:
            return best_time(lambda: connection.execute(sql).fetchall(), 30)[0]

        ours = seconds("from marts.decompose('wpp2024', 'XAB', 1995, 2015)")
        reading = seconds("from marts.ageing_components where dataset = 'wpp2024' and iso3 = 'XAB'")
    decompose = Result(
        "`marts.decompose`, one country",
        f"{1000 * ours:.1f} ms",
        f"reading its components, {1000 * reading:.1f} ms",
        f"{ours / reading:.1f}",
        "at most 5",
        ours <= 5 * reading,
    )
    return [*results, decompose]
