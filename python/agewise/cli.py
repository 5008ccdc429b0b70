"""The command line. Only the chosen command's module is imported, so that queries start fast."""

import argparse
import atexit
import gc
import io
import logging
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from agewise.commands.interrupts import interruptible
from agewise.commands.messages import Messages
from agewise.errors import AgewiseError
from agewise.version import __version__

# Each is a module of agewise.commands with `add_arguments(parser)` and `run(arguments)`.
COMMANDS = {
    "demo": "build a warehouse from a small fictional world, and show a result",
    "build": "add or replace datasets from files, folders and archives",
    "inspect": "say how each file would be read, and build nothing",
    "refresh": "download the newest WPP release and build it, if anything is new",
    "sql": "run a read-only query",
    "status": "show the datasets, the last build, its checks and what is missing",
    "export": "write the marts to Parquet, CSV, xlsx or PostgreSQL",
    "report": "write a static site of charts and tables",
    "project": "run a what-if projection and store it beside its baseline",
    "remove": "remove a dataset or a side input",
    "restore": "bring back the warehouse as it was before the last change",
}


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="agewise", description="A SQL warehouse of population ageing."
    )
    parser.add_argument("--version", action="version", version=f"agewise {__version__}")
    database = {"type": Path, "metavar": "FILE", "help": "the warehouse (default: agewise.duckdb)"}
    parser.add_argument("--db", default=Path("agewise.duckdb"), **database)  # type: ignore[arg-type]
    verbose = {"action": "store_true", "help": "name every file, model and check"}
    parser.add_argument("--verbose", **verbose)  # type: ignore[arg-type]
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(
            name, help=summary, description=summary, add_help=name == chosen
        )
        if name == chosen:
            command.add_argument("--db", default=argparse.SUPPRESS, **database)  # type: ignore[arg-type]
            command.add_argument("--verbose", default=argparse.SUPPRESS, **verbose)  # type: ignore[arg-type]
            module = import_module(f"agewise.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """The libraries make a million lasting objects, which the collector would walk many times."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000, 20, 100)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
        atexit.register(gc.freeze)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Returns 0, or 1 for bad input or a failed check; wrong usage exits with 2."""
    try:
        with interruptible():
            _run(argv)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has all it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (AgewiseError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130
    return 0


def _run(argv: Sequence[str] | None) -> None:
    chosen = _parser(None).parse_known_args(argv)[0].command
    arguments = _parser(chosen).parse_args(argv)
    log = logging.getLogger("agewise")
    messages = Messages(has_bar=sys.stderr.isatty() and not arguments.verbose)
    log.handlers = [messages]
    log.setLevel(logging.DEBUG if arguments.verbose else logging.INFO)
    log.propagate = False
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Windows would write a pipe or a file in a code page that lacks most place names.
        sys.stdout.reconfigure(encoding="utf-8")
    with _seldom_collecting():
        try:
            arguments.run(arguments)
        finally:
            messages.close_bar()
