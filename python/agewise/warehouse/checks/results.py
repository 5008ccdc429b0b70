"""The result of a check, on whichever layer it ran."""

import logging
from collections.abc import Sequence
from typing import Literal, NamedTuple

from agewise.errors import AgewiseError

log = logging.getLogger(__name__)

EXAMPLES = 3


class Check(NamedTuple):
    layer: str
    name: str
    status: Literal["pass", "warn", "fail"]
    failures: int = 0
    message: str | None = None


def warn(checks: Sequence[Check]) -> None:
    for check in (each for each in checks if each.status == "warn"):
        name = f"{check.name}: " if log.isEnabledFor(logging.DEBUG) else ""
        more = f"\n  ({check.failures} cases in all)" if check.failures > 1 else ""
        log.warning("%s%s%s", name, check.message, more)


def enforce(checks: Sequence[Check]) -> None:
    """Stop the build if any check failed. The warnings may say why, so they come first."""
    failed = [
        f"check {check.name} failed ({check.failures} cases): {check.message}"
        for check in checks
        if check.status == "fail"
    ]
    if failed:
        warn(checks)
        raise AgewiseError(
            "\n".join([*failed, "Nothing was published: the warehouse is unchanged."])
        )
