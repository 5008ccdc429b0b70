"""Split trajectories into batches that fit the processor's cache."""

PLACE_TRAJECTORIES = 3300


def batches(trajectories: int, places: int, first: int = 0) -> list[range]:
    size = max(PLACE_TRAJECTORIES // places, 1)
    return [range(i, min(i + size, trajectories)) for i in range(first, trajectories, size)]
