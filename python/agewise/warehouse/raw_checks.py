"""Hold each raw table to its rules with a Great Expectations suite, while the build goes on.

Importing Great Expectations takes as long as all the rest of a small build, so it has a process of
its own, which starts before the files are read.
"""

import pickle
from concurrent.futures import Future, ThreadPoolExecutor
from subprocess import Popen
from typing import Self

from duckdb import DuckDBPyConnection

from agewise.errors import AgewiseError
from agewise.frames.aside import start
from agewise.sources.formats import RAW_TABLES
from agewise.warehouse import expectations
from agewise.warehouse.checks import Check
from agewise.warehouse.raw_rules import Measured, checks_of, measure_tables, out_of_bounds


class RawChecks:
    def __init__(self) -> None:
        self._process: Popen[bytes] | None = None
        self._waiter = ThreadPoolExecutor(1)
        self._answer: Future[tuple[bytes, bytes]] | None = None
        self._measured: list[Measured] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._process is not None:
            self._process.kill()
            self._waiter.shutdown()
            with self._process:
                pass

    def prepare(self) -> Popen[bytes]:
        self._process = self._process or start(expectations.__name__)
        return self._process

    def submit(self, connection: DuckDBPyConnection, source_ids: list[int]) -> bool:
        """Start on the rows that came from these files. False if they will plainly fail."""
        self._measured = measure_tables(connection, RAW_TABLES, source_ids)
        suites = [each.suite for each in self._measured]
        if suites:
            self._answer = self._waiter.submit(self.prepare().communicate, pickle.dumps(suites))
        return not any(
            out_of_bounds(each)[rule.measure] and not (rule.values or rule).warns
            for each in self._measured
            for rule in each.rules
        )

    def results(self, connection: DuckDBPyConnection) -> list[Check]:
        """Wait for the suites. Each result is given once."""
        if self._answer is None:
            return []
        (answer, errors), self._answer = self._answer.result(), None
        if self.prepare().returncode:
            cause = errors.decode(errors="replace")
            raise AgewiseError(f"Great Expectations could not run. Nothing was published.\n{cause}")
        pairs = zip(self._measured, pickle.loads(answer), strict=True)
        return [check for pair in pairs for check in checks_of(connection, *pair)]
