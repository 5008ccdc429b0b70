"""Work through trajectories in batches that fit the processor's cache, on several threads."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

PLACE_TRAJECTORIES = 3300


def batches(trajectories: int, places: int, first: int = 0) -> list[range]:
    size = max(PLACE_TRAJECTORIES // places, 1)
    return [range(i, min(i + size, trajectories)) for i in range(first, trajectories, size)]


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
