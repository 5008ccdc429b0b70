"""Make Ctrl-C always end a command, and always as a `KeyboardInterrupt`.

Python raises it wherever the program happens to be. Libraries written in C or Rust may then
swallow it, or turn it into an error of their own.
"""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_SECONDS_BETWEEN_TRIES = 0.2


@contextmanager
def interruptible() -> Iterator[None]:
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    was_pressed, ended = False, threading.Event()

    def try_again() -> None:
        while not ended.wait(_SECONDS_BETWEEN_TRIES):
            _thread.interrupt_main()

    def interrupt(*_: object) -> None:
        nonlocal was_pressed
        is_first, was_pressed = not was_pressed, True
        if is_first:
            repeater.start()
        # While an exception is on its way out, the command is cleaning up, and may finish that.
        if not ended.is_set() and (is_first or sys.exception() is None):
            raise KeyboardInterrupt

    def report_unraisable(error: Any) -> None:
        if not was_pressed:
            usual_hook(error)

    repeater = threading.Thread(target=try_again, daemon=True)
    usual_hook, sys.unraisablehook = sys.unraisablehook, report_unraisable
    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    except Exception:
        if not was_pressed:
            raise
    finally:
        ended.set()
        if repeater.is_alive():
            repeater.join()
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.unraisablehook = usual_hook
    if was_pressed:
        raise KeyboardInterrupt
