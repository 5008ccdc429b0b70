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


def enforce(checks: Sequence[Check]) -> None:
    """Report the warnings, and stop the build if any check failed."""
    for check in checks:
        if check.status == "warn":
            log.warning("%s (%d cases): %s", check.name, check.failures, check.message)
    failed = [
        f"check {check.name} failed ({check.failures} cases): {check.message}"
        for check in checks
        if check.status == "fail"
    ]
    if failed:
        raise AgewiseError(
            "\n".join([*failed, "Nothing was published: the warehouse is unchanged."])
        )
