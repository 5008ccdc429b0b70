"""Run agewise from this checkout, setting up .venv from the lock file on first use.

`run test [ARGS]` runs the tests, and `run lint` the linters.
"""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
IS_WINDOWS = os.name == "nt"
_LINTERS = (
    ("ruff", "check", "."),
    ("ruff", "format", "--check", "."),
    ("lint-imports",),
    ("mypy",),
    ("sqlfluff", "lint", "--processes", "2", "models"),
)


def program(name: str) -> Path:
    return VENV / "Scripts" / f"{name}.exe" if IS_WINDOWS else VENV / "bin" / name


def install(lock: str) -> None:
    """A copy of the lock file in .venv marks a finished install, so a broken-off one goes on."""
    wanted = (ROOT / lock).read_bytes()
    if (VENV / lock).is_file() and (VENV / lock).read_bytes() == wanted:
        return
    print(f"Installing {lock} into .venv; this takes a minute or two, once", file=sys.stderr)
    if not program("pip").exists():
        subprocess.run([sys.executable, "-m", "venv", VENV], check=True, stdout=sys.stderr)
    options = ["--quiet", "--no-deps", "-r", str(ROOT / lock), "--editable", str(ROOT)]
    subprocess.run(
        [program("python"), "-m", "pip", "install", *options], check=True, stdout=sys.stderr
    )
    (VENV / lock).write_bytes(wanted)


def hand_over(name: str, *arguments: str) -> int:
    command = [str(program(name)), *arguments]
    # On Windows, exec would give the prompt back while the program still runs.
    if not IS_WINDOWS:
        os.execv(command[0], command)
    return subprocess.run(command).returncode


def main(arguments: list[str]) -> int:
    install("requirements.lock")
    if arguments[:1] not in (["test"], ["lint"]):
        return hand_over("agewise", *arguments)
    install("requirements-dev.lock")
    os.chdir(ROOT)
    if arguments[0] == "test":
        # The tests read the project's own files, whatever the system's code page.
        os.environ["PYTHONUTF8"] = "1"
        workers = ("--numprocesses", "2", "--dist", "loadfile", "--no-loadscope-reorder")
        return hand_over("python", "-m", "pytest", *workers, *arguments[1:])
    for name, *options in _LINTERS:
        subprocess.run([program(name), *options], check=True)
    return 0


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("agewise needs Python 3.11 or newer.")
    try:
        sys.exit(main(sys.argv[1:]))
    except subprocess.CalledProcessError as error:
        sys.exit(error.returncode)
