"""Work through batches on several threads. NumPy lets go of the interpreter for large arrays."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

# Each thread holds a batch, and beyond a few they mostly wait for the interpreter.
_MOST_THREADS = 4


def thread_count(allowed: int | None) -> int:
    return min(allowed or os.cpu_count() or 1, _MOST_THREADS)


def in_order(
    work: Callable[[Task], Result], tasks: Iterable[Task], threads: int
) -> Iterator[Result]:
    """Like `Executor.map`, but never more than a few results ahead, so that memory stays flat."""
    with ThreadPoolExecutor(threads) as pool:
        running: deque[Future[Result]] = deque()
        for task in tasks:
            running.append(pool.submit(work, task))
            if len(running) > threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
