"""Write log records to stderr: with a progress bar on a terminal, and as plain lines elsewhere."""

import logging
import sys
from typing import Any

_BAR = "{desc} {percentage:3.0f}%|{bar:30}| {elapsed}{postfix}"


class Messages(logging.Handler):
    def __init__(self, has_bar: bool) -> None:
        super().__init__()
        self._has_bar, self._stage = has_bar, ""
        self._bar: Any = None

    def emit(self, record: logging.LogRecord) -> None:
        text, steps = record.getMessage(), getattr(record, "steps", None)
        is_silent = getattr(record, "is_silent", False)
        if steps and self._has_bar:
            self._draw(steps[0], steps[1], None if is_silent else text.strip())
        elif not is_silent:
            if getattr(record, "is_stage", False):
                self._stage = text.split()[0]
            self.close_bar()
            prefix = "warning: " if record.levelno >= logging.WARNING else ""
            print(prefix + text, file=sys.stderr, flush=True)

    def _draw(self, done: int, total: int, note: str | None) -> None:
        if self._bar is None:
            from tqdm import tqdm

            self._bar = tqdm(desc=self._stage, total=total, bar_format=_BAR, leave=False)
        if note:
            self._bar.set_postfix_str(note, refresh=False)
        self._bar.update(done - self._bar.n)

    def close_bar(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None
