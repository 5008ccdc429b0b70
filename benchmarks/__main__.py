"""Run the benchmarks, and rewrite their tables in docs/benchmarks.md."""

import argparse
import re
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from benchmarks.suites import SUITES, run_suite

PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"default: {', '.join(SUITES)}")
    parser.add_argument("--work", type=Path, help="a folder that keeps the generated releases")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"no such suite: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as scratch:
        work = (arguments.work or Path(scratch)).absolute()
        work.mkdir(parents=True, exist_ok=True)
        for name in arguments.suites or SUITES:
            # A fresh process for each, so that its peak memory is its own.
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                table = process.submit(run_suite, name, work).result()
            print(f"{name}\n{table}\n", flush=True)
            before, _, after = re.split(
                rf"(?s)<!-- {name} -->\n(.*?)<!-- end -->", PAGE.read_text("utf-8")
            )
            PAGE.write_text(f"{before}<!-- {name} -->\n{table}\n<!-- end -->{after}", "utf-8")


if __name__ == "__main__":
    main()
