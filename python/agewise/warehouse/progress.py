"""How far a build has come, as log records. The command line draws them; others may ignore them."""

import logging

log = logging.getLogger(__name__)


def stage(name: str) -> None:
    log.info("%s", name, extra={"is_stage": True})


def advance(done: int, total: int, finished: str | None = None) -> None:
    """Within the stage. `finished` names a part of it that has just ended."""
    log.info("  %s: done", finished, extra={"steps": (done, total), "is_silent": not finished})
