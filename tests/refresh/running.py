"""Run a command in this process, and return what it printed."""

import io
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from agewise.cli import main


class Printed(NamedTuple):
    stdout: str
    stderr: str


def succeed(arguments):
    with redirect_stdout(io.StringIO()) as stdout, redirect_stderr(io.StringIO()) as stderr:
        code = main(arguments)
    assert code == 0, stderr.getvalue()
    return Printed(stdout.getvalue(), stderr.getvalue())
